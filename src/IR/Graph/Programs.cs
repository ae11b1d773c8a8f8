namespace SnnCompiler.IR;

/// <summary>One network, lowered for each way of running it. All of them use the parameters of <paramref name="Source"/>.</summary>
internal sealed record Programs(Graph Source, Graph Inference, Graph? Training = null, Graph? Streaming = null)
{
    /// <summary>What can be read after a run: the output, and then the probes, of which training has the most.</summary>
    public IReadOnlyList<(string Key, Shape Shape)> Probes
    {
        get
        {
            Graph graph = Training ?? Inference;
            return [.. ProbesOf(graph).Select(probe => (probe.Key, graph[probe.Value].Shape))];
        }
    }

    public static IEnumerable<Binding> ProbesOf(Graph program) => program.Probes.Prepend(new Binding("output", program.Output));

    /// <summary>The scale of a parameter's learning rate, which is 0 if no gradient reaches it.</summary>
    public float RateOf(Node parameter) =>
        Training?.Gradients.Any(gradient => gradient.Key == parameter.Name) == true ? ((Op.Parameter)parameter.Op).Rate : 0;
}
