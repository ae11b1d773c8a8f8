using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>
/// Finds the fewest steps at which a converted network keeps the float model's accuracy. The first steps of a run are a shorter run,
/// so each run tries several lengths at once.
/// </summary>
internal static class StepSearch
{
    private const double AllowedLoss = 0.005, AllowedChange = 0.03, NotableLoss = 0.015;

    private static readonly int[][] Rounds = [[8, 12, 16, 24, 32], [48, 64, 96, 128], [192, 256, 384, 512]];

    public static int Run(Model model, Samples samples, Scores source, ConversionOptions options, Action<Diagnostic> report)
    {
        Tally[] tallies = [];
        foreach (int[] round in Rounds)
        {
            tallies = Try(model, round, samples, source, options, mayGiveUp: round != Rounds[^1]);

            // A length that passes by luck is given away by a longer one that fails.
            if (tallies.Reverse().TakeWhile(tally => tally.Strain <= 1).LastOrDefault() is { } enough)
                return Choose(enough, source, report);
        }

        return Choose(tallies.First(tally => tally.Strain <= tallies.Min(other => other.Strain) + 0.5), source, report);
    }

    private static Tally[] Try(Model model, int[] lengths, Samples samples, Scores source, ConversionOptions options, bool mayGiveUp)
    {
        model = Retarget.Steps(model, lengths[^1]);
        using Engine engine = EngineFactory.Create(model, options.EngineFor(model.Graph));
        Tally[] tallies = [.. lengths.Select(steps => new Tally(steps, samples.Count))];
        foreach ((int sample, float[] output) in EngineOutputs.Of(engine, samples.Values).Index())
        {
            int classes = source.Classes;
            for (int i = classes; i < output.Length; i++)
                output[i] += output[i - classes];
            foreach (Tally tally in tallies)
                tally.Add(
                    Scores.Winner(output.AsSpan((tally.Steps - 1) * classes, classes)), source.Predictions[sample], source.Labels[sample]);
            if (mayGiveUp && tallies[^1].Strain > 1.25)
                break;
        }

        return tallies;
    }

    private static int Choose(Tally tally, Scores source, Action<Diagnostic> report)
    {
        DiagnosticKind kind = tally.Loss > NotableLoss ? Catalog.ConversionLoses : Catalog.StepsChosen;
        report(kind.With(tally.Steps, source.Accuracy - tally.Loss, source.Labels.Length, source.Accuracy));
        return tally.Steps;
    }

    /// <summary>How the answers at one length differ from the float model's.</summary>
    private sealed class Tally(int steps, int samples)
    {
        private int lost, gained, changed;

        public int Steps => steps;

        public double Loss => (double)(lost - gained) / samples;

        /// <summary>At most 1 if the length will do. A gain is luck that other samples may not repeat, so it counts half.</summary>
        public double Strain => Math.Max((lost - (gained / 2.0)) / AllowedLoss, changed / AllowedChange) / samples;

        public void Add(int answer, int sourceAnswer, int label)
        {
            if (answer == sourceAnswer)
                return;
            changed++;
            lost += sourceAnswer == label ? 1 : 0;
            gained += answer == label ? 1 : 0;
        }
    }
}
