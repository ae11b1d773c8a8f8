using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Names what a run must be able to show: each layer's spike count, and the current into a spiking output, which breaks ties between
/// classes. A trace adds each layer's spikes, and copies of its neurons that give the potential and the threshold instead.
/// </summary>
internal static class AddProbes
{
    public static Graph Run(Graph graph, bool trace)
    {
        var rewriter = new GraphRewriter(graph);
        rewriter.Visit(_ => null);
        List<Binding> probes = [], counters = [];
        void Probe(string key, Node value) => probes.Add(new Binding(key, rewriter.Varying(value).Name));

        Node output = graph[graph.Output];
        if (output.Type.Kind == Kind.Spikes)
            Probe("output.current", rewriter.New(output.Op is Op.Neuron ? output.Operands[0] : output.Name));
        foreach (Node layer in graph.Nodes)
        {
            if (layer.Op is not Op.Neuron({ EmitsSpikes: true, Fire: { } fire } model))
                continue;
            counters.Add(new Binding(layer.Name, layer.Name));
            if (!trace)
                continue;
            Probe($"spikes.{layer.Name}", layer);
            foreach ((string what, Expr value) in new[] { ("potential", fire.Potential), ("threshold", fire.Threshold) })
            {
                var copy = new Op.Neuron(model with { Output = value });
                Probe($"{what}.{layer.Name}", rewriter.AddFresh($"{layer.Name}.{what}", copy, rewriter.NewOperands(layer)));
            }
        }

        return rewriter.Finish(frame => frame with { Probes = probes, Counters = counters });
    }
}
