using SnnCompiler.IR;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// A layer in the cost model of Wei et al., which counts the operations of one sample's backward pass. A dense layer of M inputs and N
/// outputs has M * N <paramref name="Synapses"/>. A rate is the share of steps with a spike, and 1 for a value that does not spike.
/// </summary>
internal sealed record LayerCost(string Name, long Synapses, int Neurons, int TimeSteps, double InputRate, double OutputRate)
{
    public double Operations(Rule rule) => TimeSteps * rule switch
    {
        Rule.Stbp => Synapses + (2.0 * Neurons),
        Rule.MpdEd => (InputRate * Synapses) + Neurons + (OutputRate * Neurons),
        _ => InputRate * Synapses,
    };
}

internal static class CostModel
{
    /// <summary>The trainable dense layers and convolutions of a forward graph.</summary>
    /// <param name="graph">The network.</param>
    /// <param name="rateOf">The measured spike rate of a node, if there is one.</param>
    /// <param name="inputRate">The share of the input's elements that are not zero.</param>
    public static IReadOnlyList<LayerCost> Of(Graph graph, Func<string, double?> rateOf, double inputRate)
    {
        var rates = new Dictionary<string, double>();
        double Known(string node) => rates.TryGetValue(node, out double rate) ? rate : rateOf(node) ?? 1;

        // Where no rate was measured, a sum or a pool is taken to be as busy as it can be, so a saving is never overstated.
        foreach (Node node in graph.Nodes)
        {
            rates[node.Name] = !node.Type.HasEvents ? 1 : rateOf(node.Name) ?? Math.Min(1, node.Op switch
            {
                Op.Input => inputRate,
                Op.Pacemaker or Op.Neuron => 1,
                Op.Pool pool => Known(node.Operands[0]) * pool.Window.Taps,
                Op.Add or Op.Map => graph.OperandsOf(node).Where(operand => operand.Type.HasEvents).Sum(operand => Known(operand.Name)),
                Op.Concat => graph.OperandsOf(node).Sum(part => Known(part.Name) * part.Shape.Size) / node.Shape.Size,
                _ => Known(node.Operands[0]),
            });
        }

        LayerCost CostOf(Node layer) => new(
            layer.Name, (long)graph[layer.Operands[1]].Shape.Size * layer.Shape.Positions, layer.Shape.Size, graph.TimeSteps,
            rates[layer.Operands[0]], NeuronAfter(graph, layer) is { } neuron ? rates[neuron.Name] : 1);
        return [.. graph.Nodes.Where(node => node.Op is Op.Linear && graph[node.Operands[0]].Op is not Op.Pacemaker).Select(CostOf)];
    }

    public static IReadOnlyList<LayerCost> Of(Mapping mapping, SopCounts counts) => [.. mapping.Layers.Select((layer, i) => new LayerCost(
        layer.Name, (long)layer.Inputs * layer.Neurons, layer.Neurons, mapping.TimeSteps,
        counts.PerSample(counts.Spikes[i]) / mapping.TimeSteps / layer.Inputs,
        layer.Threshold is null ? 1 : counts.PerSample(counts.Spikes[i + 1]) / mapping.TimeSteps / layer.Neurons))];

    /// <summary>The share of STBP's operations that a rule saves.</summary>
    public static double Saving(IReadOnlyList<LayerCost> layers, Rule rule) =>
        layers.Count == 0 ? 0 : 1 - (layers.Sum(layer => layer.Operations(rule)) / layers.Sum(layer => layer.Operations(Rule.Stbp)));

    private static Node? NeuronAfter(Graph graph, Node layer)
    {
        Node? node = graph.UsersOf(layer.Name).FirstOrDefault();
        while (node is { Op: not (Op.Neuron or Op.Linear or Op.Delay) })
            node = graph.UsersOf(node.Name).FirstOrDefault();
        return node?.Op is Op.Neuron ? node : null;
    }
}
