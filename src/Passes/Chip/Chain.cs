using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>The layers of a graph as a chip would hold them. It tells whether they fit before any weight is touched.</summary>
internal sealed class Chain
{
    private readonly Graph graph;
    private readonly ChipLimits chip;
    private readonly int[] widths;

    private Chain(Graph graph, Node inputs, ChipLimits chip)
    {
        (this.graph, this.chip) = (graph, chip);
        Node output = graph[graph.Output];
        while (output.Op is Op.Reshape or Op.Dropout or Op.Repeat)
            output = graph[output.Operands[0]];
        Ends = [.. graph.Nodes.Where(node => node.Name != inputs.Name && node.Name != output.Name && IsActivation(node)), output];
        widths = [inputs.Shape.Size, .. Ends.Select(end => end.Shape.Size)];
    }

    /// <summary>The last node of each layer: its neurons, or a readout's current.</summary>
    public IReadOnlyList<Node> Ends { get; }

    /// <summary>Throws unless the network that starts from <paramref name="inputs"/> is small enough. It need not spike yet.</summary>
    public static Chain Check(Graph graph, Node inputs, ChipLimits chip)
    {
        var chain = new Chain(graph, inputs, chip);
        chain.CheckSizes();
        return chain;
    }

    /// <summary>The name of the nearest weighted sum that leads to a node, by which users know the layer.</summary>
    public string LayerName(Node end)
    {
        Node node = end;
        while (node.Op is not Op.Linear)
        {
            if (node.Operands.Count == 0 || node.CrossesSteps() || (node != end && IsActivation(node)))
                return end.Name;
            node = graph[node.Operands[0]];
        }

        return node.Name;
    }

    public CompileException Refuse(Node node, string need, string has) => chip.Refuse(widths, LayerName(node), need, has);

    /// <summary>Whether a map is a weighted sum of the operands that vary from sample to sample.</summary>
    public bool IsAffine(Node map)
    {
        if (map.Op is not Op.Map(var variables, var body))
            return false;
        string[] varying = [.. variables.Where((_, i) => graph[map.Operands[i]].Type.Extent != Extent.Shared)];
        return varying.Length == 0
            || body.WithoutStopGradient().Substitute(name => varying.Contains(name) ? Expr.Var(varying[0]) : null).IsAffineIn(varying[0]);
    }

    private bool IsActivation(Node node) => node.Op is Op.Neuron || (node.Op is Op.Map && !IsAffine(node));

    private void CheckSizes()
    {
        int hidden = chip.Layers.Count - 1;
        if (Ends.Count > chip.Layers.Count)
        {
            (string need, string has) = hidden switch
            {
                0 => ("needs a hidden layer", "has none"),
                1 => ("needs a second hidden layer", "has one"),
                _ => ($"needs hidden layer number {hidden + 1}", $"has {hidden}"),
            };
            throw Refuse(Ends[hidden], need, has);
        }

        if (widths[0] > chip.Inputs)
            throw Refuse(Ends[0], $"needs {widths[0]} inputs", $"has {chip.Inputs}");
        for (int layer = 0; layer < Ends.Count; layer++)
        {
            if (widths[layer + 1] > chip.Layers[layer].Neurons)
                throw Refuse(Ends[layer], $"needs {widths[layer + 1]} neurons", $"has {chip.Layers[layer].Neurons} there");
        }
    }
}
