using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Makes neurons of a float network's activations. The mean of every value over time then approaches its float value.
/// An activation after the last weighted sum does not spike, so that the output loses nothing.
/// <code>relu(x)  =>  high * neuron(x / high)</code>
/// </summary>
internal sealed class ActivationsToSpikes
{
    private readonly GraphRewriter rewriter;
    private readonly Dictionary<string, float[]> added = [];

    private ActivationsToSpikes(Graph graph) => rewriter = new GraphRewriter(graph);

    /// <param name="model">A float network.</param>
    /// <param name="ranges">The range of each of <see cref="Activation.In"/>.</param>
    /// <param name="rectifier">The neuron for a ReLU, whose rate follows a current from 0 to 1.</param>
    public static Model Run(Model model, IReadOnlyDictionary<string, ActivationRange> ranges, NeuronModel rectifier)
    {
        Graph graph = model.Graph;
        var hidden = new HashSet<string>();
        foreach (Node node in graph.Nodes.Reverse().Where(node => node.Op is Op.Linear || hidden.Contains(node.Name)))
            hidden.UnionWith(node.Operands);

        HashSet<string> activations = [.. Activation.In(graph).Select(node => node.Name)];
        var pass = new ActivationsToSpikes(graph);
        pass.rewriter.Visit(node =>
            !activations.Contains(node.Name) ? null
            : !hidden.Contains(node.Name) ? pass.ReadOut(node)
            : new Activation((Op.Map)node.Op).Ceiling is { } ceiling ? pass.Rectify(node, ranges[node.Name], ceiling, rectifier)
            : pass.Track(node, ranges[node.Name]));
        return model.With(pass.rewriter.Finish(), pass.added);
    }

    private Node ReadOut(Node layer) =>
        rewriter.Add(layer.Name, new Op.Neuron(RateNeurons.Readout((Op.Map)layer.Op)), rewriter.NewOperands(layer));

    private Node Rectify(Node layer, ActivationRange range, float ceiling, NeuronModel rectifier)
    {
        Node unit = Frozen($"{layer.Name}.unit", [.. range.High.Select(high => Math.Min(high, ceiling))]);
        Node current = rewriter.Map($"{layer.Name}.current", v => v[0] / v[1], rewriter.New(layer.Operands[0]), unit);
        return rewriter.Map($"{layer.Name}.value", v => v[0] * v[1], rewriter.Add(layer.Name, new Op.Neuron(rectifier), current), unit);
    }

    private Node Track(Node layer, ActivationRange range)
    {
        Node low = Frozen($"{layer.Name}.low", range.Low);
        Node span = Frozen($"{layer.Name}.span", [.. range.High.Zip(range.Low, (a, b) => a - b)]);
        Node spikes =
            rewriter.Add(layer.Name, new Op.Neuron(RateNeurons.Tracker((Op.Map)layer.Op)), [.. rewriter.NewOperands(layer), low, span]);
        return rewriter.Map($"{layer.Name}.value", v => (v[0] * v[1]) + v[2], spikes, span, low);
    }

    private Node Frozen(string hint, float[] values)
    {
        Node parameter = rewriter.Parameter(rewriter.FreshName(hint), new Shape(values.Length), Initializer.Ones, rate: 0);
        added[parameter.Name] = values;
        return parameter;
    }
}
