using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

/// <summary>Finds the input scaling that a model was trained with, which its file does not say.</summary>
internal static class ScalingSearch
{
    private const int FirstRound = 200;
    private const double Hopeless = 0.1, Noise = 0.015;

    public static DataScaling Run(Reference reference, Shape input, Samples samples, Action<Diagnostic> report)
    {
        Trial[] trials = [.. DataScaling.Common(input, samples)
            .Select(scaling => new Trial(scaling, reference.Score(samples.Take(FirstRound), scaling)))];
        Trial[] finalists = [.. Within(Hopeless, trials).Select(trial => trial with { Scores = reference.Score(samples, trial.Scaling) })];

        // A ReLU network gives almost the same classes when its input is only stretched, but then with the wrong confidence.
        DataScaling best = Within(Noise, finalists)
            .MinBy(trial => trial.Scores.Loss is var loss && double.IsNaN(loss) ? double.MaxValue : loss)!.Scaling;
        IEnumerable<string> results = finalists.UnionBy(trials, trial => trial.Scaling.Name)
            .OrderByDescending(trial => trial.Scores.Accuracy)
            .Select(trial => FormattableString.Invariant($"{trial.Scaling.Name} {trial.Scores.Accuracy:0.0%}"));
        report(Catalog.ScalingChosen.With(best.Name, best.Formula, samples.Count, string.Join(", ", results)));
        return best;
    }

    private static IEnumerable<Trial> Within(double margin, Trial[] trials) =>
        trials.Where(trial => trial.Scores.Accuracy >= trials.Max(other => other.Scores.Accuracy) - margin);

    private sealed record Trial(DataScaling Scaling, Scores Scores);
}
