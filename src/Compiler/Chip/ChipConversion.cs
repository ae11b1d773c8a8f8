using SnnCompiler.Backends.AnpI;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Converts a float network to the only neuron without a leak that a chip has: integrate and fire, with a hard reset.</summary>
internal static class ChipConversion
{
    private const int StepsWithoutData = 32, TrialSamples = 5000;

    // Energy grows with the steps, so more of them must buy more accuracy than this.
    private const double Tolerance = 0.003;

    private static readonly int[] Candidates = [8, 16, 32, 64, 128];

    /// <summary>Without <paramref name="steps"/>, it takes the fewest with which the chip scores about its best in calibration.</summary>
    public static Model Convert(CalibratedNetwork network, ChipDescription chip, Dataset? calibration, int? steps, int threads)
    {
        Model spiking = WithHardResets(network.ToPlainSpiking());
        if (steps is not null || calibration is null)
            return Retarget.Steps(spiking, steps ?? StepsWithoutData);

        InputRange? range = DataFit.RangeOf(calibration, spiking.Graph.Input.Shape);
        Mapping mapping = Mapper.Map(ChipPipeline.Fit(spiking, chip.Limits, range), chip);
        DataFit.Check(calibration, spiking.Graph);
        Dataset few = calibration.Spread(TrialSamples);
        Duration[] trials = [.. Candidates.Select(candidate => Duration.Measure(mapping, candidate, few, threads))];
        double best = trials.Max(trial => trial.Accuracy);
        return Retarget.Steps(spiking, trials.First(trial => trial.Accuracy >= best - Tolerance).Steps);
    }

    private static Model WithHardResets(Model model) => model.With(GraphRewriter.Rewrite(model.Graph, (rewriter, node) =>
    {
        if (node.Op is not Op.Neuron { Model: { Parameters.Count: 0 } neuron }
            || NeuronTraits.Of(neuron, []) is not { Reset: ResetKind.Subtract, Gain: 1, Offset: 0 } traits)
            return null;
        var hard = new Op.Neuron((traits with { Threshold = traits.HardThreshold }).ToModel());
        return rewriter.Add(node.Name, hard, rewriter.NewOperands(node));
    }));
}
