using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>The passes that turn a float network into a spiking one, whose mean output over time approaches the float output.</summary>
internal static class RateConversion
{
    /// <summary>The most accurate form: each channel has its own range, and neurons start half charged.</summary>
    public static IReadOnlyList<Pass> Passes(IReadOnlyDictionary<string, ActivationRange> ranges) => Passes(ranges, RateNeurons.Rectifier);

    /// <summary>The form that a chip can take: one range for each layer, and neurons that start at rest with the threshold 1.</summary>
    public static IReadOnlyList<Pass> PlainPasses(IReadOnlyDictionary<string, ActivationRange> ranges) =>
        Passes(ranges.ToDictionary(range => range.Key, range => range.Value.ForLayer()), Neurons.SoftResetIf());

    /// <summary>Measures the activations of a float network on the interpreter.</summary>
    public static Dictionary<string, ActivationRange> Measure(Model model, float[] samples)
    {
        Interpreter run = Interpreter.Run(model, new Inputs(samples.Length / model.Graph.Input.Shape.Size, samples));
        return Activation.In(model.Graph).ToDictionary(layer => layer.Name, layer => ActivationRange.Of(layer, run[layer.Name]));
    }

    /// <summary>How many samples the interpreter can measure in a few seconds.</summary>
    public static int AffordableSamples(Graph graph, int most)
    {
        double products =
            graph.Nodes.Sum(node => node.Shape.Size * (node.Op is Op.Linear ? (double)graph[node.Operands[1]].Shape.Positions : 1));
        return (int)Math.Min(most, Math.Max(4, 1e8 / products));
    }

    /// <summary>Notes the first layer of a converted network that is not plain integrate-and-fire.</summary>
    public static void ReportTrackers(Graph graph, Action<Diagnostic> report)
    {
        if (graph.Nodes.FirstOrDefault(node => node.Op is Op.Neuron { Model: { EmitsSpikes: true, States.Count: > 1 } }) is { } layer)
            report(Catalog.NotRectified.With(layer.Name));
    }

    private static Pass[] Passes(IReadOnlyDictionary<string, ActivationRange> ranges, NeuronModel rectifier) =>
    [
        Pass.OnGraph("pool-before-relu", PoolBeforeRelu.Run),
        new("activations-to-spikes", model => ActivationsToSpikes.Run(model, ranges, rectifier)),
        new("sink-scales", SinkScales.Run),
        new("fold-thresholds", FoldNorm.Run),
        Pass.OnGraph("pool-running-sums", PoolRunningSums.Run),
    ];
}
