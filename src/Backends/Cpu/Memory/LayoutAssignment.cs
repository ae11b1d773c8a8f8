using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// Chooses each value's layout, for all programs at once because they share their weights. Values that meet in an elementwise kernel
/// form a class with one layout. Most are channels last; weights take the layout that their layer reads; and a flattened image stays
/// as it lies, with the rows of the next dense layer ordered to match.
/// </summary>
internal sealed class LayoutAssignment
{
    private readonly Dictionary<Key, Key> parents = [];
    private readonly Dictionary<Key, Layout> chosen = [];

    public LayoutAssignment(Programs programs)
    {
        List<(Graph Graph, Node Node)> nodes = [.. new[] { programs.Inference, programs.Training, programs.Streaming }
            .OfType<Graph>().SelectMany(graph => graph.Nodes.Select(node => (graph, node)))];
        nodes.ForEach(entry => Link(entry.Graph, entry.Node));
        List<(Graph Graph, Node Node)> layers = [.. nodes.Where(entry => entry.Node.Op is Op.Linear)];

        // Layers that share a weight must also agree on the order of their inputs.
        foreach (var sharing in layers.Where(layer => layer.Node.Op is Op.Dense).ToLookup(layer => Operand(layer.Graph, layer.Node, 1)))
            Join(sharing.Select(layer => Operand(layer.Graph, layer.Node, 0)));

        HashSet<Key> pinned = [.. nodes.SelectMany(entry => Pinned(entry.Graph, entry.Node).Select(value => ClassOf(entry.Graph, value)))];
        foreach ((Graph graph, Node node) in nodes.Where(entry => entry.Node is { Op: Op.Reshape, Shape.Count: 1 }))
        {
            Layout image = Layout.Of(graph[node.Operands[0]].Shape);
            Key flat = ClassOf(graph, node);
            if (!pinned.Contains(flat) && !chosen.ContainsKey(flat) && 2 * image.Width <= 3 * image.Channels)
                chosen[flat] = image;
        }

        foreach ((Graph graph, Node layer) in layers)
        {
            Node weight = graph[layer.Operands[1]];
            Layout layout = layer.Op is Op.Conv conv ? Layout.OfConvWeight(weight.Shape, conv.Groups)
                : Layout.OfDenseWeight(weight.Shape.Channels, Of(graph, graph[layer.Operands[0]]));
            Key key = ClassOf(graph, weight);
            string clash = $"{weight.Name} is used in two ways that need different layouts, so each use needs its own copy";
            if (pinned.Contains(key) || (chosen.TryGetValue(key, out Layout? other) && !other.Matches(layout)))
                throw Catalog.BadGraph.With(clash).ToException();
            chosen[key] = layout;
        }
    }

    public Layout Of(Graph graph, Node node) => Of(ClassOf(graph, node), node.Shape);

    public Layout OfParameter(Node parameter) => Of(Find(new Key(null, parameter.Name)), parameter.Shape);

    /// <summary>The values around a node whose channels it must find where they usually are.</summary>
    private static IEnumerable<Node> Pinned(Graph graph, Node node)
    {
        Node[] operands = [.. graph.OperandsOf(node)];
        return node.Op switch
        {
            Op.Linear => [node],
            Op.InputGrad or Op.WeightGrad => [operands[0]],
            Op.Input or Op.LossGrad or Op.SilentLabel or Op.Transpose or Op.Concat or Op.Slice => [node, .. operands],
            Op.SumChannels when operands[0].Type.Extent != Extent.Shared => operands,
            Op.Map or Op.Add or Op.Scan when node.Type.Extent != Extent.Shared =>
                operands.Where(x => x.Type.Extent == Extent.Shared && x.Shape.Size > 1).SelectMany(x => new[] { node, x }),
            _ => [],
        };
    }

    private Layout Of(Key key, Shape shape) => chosen.TryGetValue(key, out Layout? layout) ? layout : Layout.Of(shape);

    private void Link(Graph graph, Node node)
    {
        IEnumerable<Node> alike = node.Op switch
        {
            Op.InputGrad => [graph[node.Operands[2]]],
            Op.WeightGrad => [graph[node.Operands[1]]],
            Op.SumChannels or Op.PoolGrad => [],
            _ when graph.LoopOf(node) is { } loop =>
                graph.OperandsOf(node).Where(x => x.Shape == node.Shape && (x.Type.Extent == Extent.Shared) == loop.IsShared),
            _ => [],
        };
        IEnumerable<Node> bound = graph.Gradients.Concat(graph.Updates)
            .Where(binding => binding.Value == node.Name).Select(binding => graph[binding.Key]);
        Join(alike.Concat(bound).Append(node).Select(value => ClassOf(graph, value)));
    }

    private void Join(IEnumerable<Key> keys)
    {
        List<Key> classes = [.. keys.Select(Find).Distinct()];
        foreach (Key key in classes.Skip(1))
            parents[key] = classes[0];
    }

    private Key Operand(Graph graph, Node node, int index) => ClassOf(graph, graph[node.Operands[index]]);

    private Key ClassOf(Graph graph, Node node) => Find(new Key(node.Op is Op.Parameter ? null : graph.Nodes, node.Name));

    private Key Find(Key key)
    {
        while (parents.TryGetValue(key, out Key? parent))
            key = parent;
        return key;
    }

    /// <summary>A value of the program with these nodes, or a parameter, which belongs to all.</summary>
    private sealed record Key(IReadOnlyList<Node>? Program, string Name);
}
