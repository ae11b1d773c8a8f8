using System.CommandLine;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Cli;

/// <summary>The flags that decide the backward graph.</summary>
internal static class LearningFlags
{
    private static readonly ChoiceFlag<SurrogateShape> Surrogate = new(
        "--surrogate", "What stands in for a spike's derivative. Default: triangle.");
    private static readonly ChoiceFlag<LossName> Loss = new(
        "--loss", "TET, the enhanced count loss, or cross-entropy on the output's sum or mean over time. Default: the rule's.");
    private static readonly Switch DetachReset = new("--detach-reset", "Send no gradient through a neuron's reset.");

    private static readonly NumberFlag
        Width = new("--surrogate-width", 1e-6, 1e6, "The surrogate's width. Default: 1."),
        TetLambda = new("--tet-lambda", 0, 1, "The weight of TET's squared term."),
        RatePenalty = new("--rate-penalty", 0, 1e6, "The weight of a penalty on spike rates, which trades accuracy for energy."),
        TargetRate = new("--target-rate", 0, 1, "Put the penalty on the distance from this spike rate, which also keeps layers alive.");

    private static readonly IntegerFlag
        Wanted = new("--wanted-spikes", 1, Limits.TimeSteps, "The count loss's least number of spikes for the label."),
        Unwanted = new("--unwanted-spikes", 0, Limits.TimeSteps, "The count loss's most spikes for the other classes.");

    private enum LossName
    {
        Tet,
        Count,
        CrossEntropy,
        MeanCrossEntropy,
    }

    public static IEnumerable<Option> All => [Surrogate, Width, DetachReset, Loss, TetLambda, Wanted, Unwanted, RatePenalty, TargetRate];

    /// <summary>Whether a network is compiled with a backward graph at all.</summary>
    public static bool Trains(Invocation call, Network network) => !call.Get(Flags.InferenceOnly) ?? network.CanLearn;

    public static LearningOptions Read(Invocation call, Network network)
    {
        LearningOptions basis = network.Learning;

        // A penalty that is given alone is on the rate itself, and not on its distance from the recipe's target.
        float? target = call.Get(TargetRate) ?? (call.Has(RatePenalty) ? null : basis.TargetRate);
        return basis with
        {
            Surrogate = new Surrogate(call.Get(Surrogate) ?? basis.Surrogate.Shape, call.Get(Width) ?? basis.Surrogate.Width),
            DetachReset = call.Get(DetachReset) ?? basis.DetachReset,
            Loss = LossOf(call, basis.Loss, network.Graph.TimeSteps),

            // A target without a weight would do nothing.
            RatePenalty = call.Get(RatePenalty) ?? (target is not null && basis.RatePenalty == 0 ? 1 : basis.RatePenalty),
            TargetRate = target,
        };
    }

    private static Loss? LossOf(Invocation call, Loss? basis, int steps)
    {
        var count = basis as Loss.EnhancedCount ?? IR.Loss.EnhancedCount.For(steps);
        LossName? implied = call.Has(TetLambda) ? LossName.Tet : call.Has(Wanted) || call.Has(Unwanted) ? LossName.Count : null;
        return (call.Get(Loss) ?? implied) switch
        {
            LossName.Tet => new Loss.Tet(call.Get(TetLambda) ?? (basis as Loss.Tet ?? new Loss.Tet()).Lambda),
            LossName.Count => new Loss.EnhancedCount(call.Get(Wanted) ?? count.Wanted, call.Get(Unwanted) ?? count.Unwanted),
            LossName.CrossEntropy => new Loss.CrossEntropy(OnMean: false),
            LossName.MeanCrossEntropy => new Loss.CrossEntropy(OnMean: true),
            _ => basis,
        };
    }
}
