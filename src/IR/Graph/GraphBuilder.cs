namespace SnnCompiler.IR;

/// <summary>Builds a graph node by node, and checks each node's operands as it is added.</summary>
internal class GraphBuilder(string name, int timeSteps)
{
    private readonly List<Node> nodes = [];
    private readonly Dictionary<string, int> positions = [];
    private readonly Dictionary<string, int> layerCounts = [];

    public int TimeSteps => timeSteps;

    public Node this[string node] => nodes[positions[node]];

    /// <summary>Adds a node under exactly this name.</summary>
    public Node Add(string node, Op op, params IReadOnlyList<Node> operands)
    {
        TensorType type = TypeRules.Infer(node, op, [.. operands.Select(operand => operand.Type)]);
        return Append(new Node(node, op, [.. operands.Select(operand => operand.Name)], type));
    }

    /// <summary>Adds a node under the first free name that starts with <paramref name="hint"/>.</summary>
    public Node AddFresh(string hint, Op op, params IReadOnlyList<Node> operands) => Add(FreshName(hint), op, operands);

    public string FreshName(string hint)
    {
        string candidate = hint;
        for (int suffix = 2; IsTaken(candidate); suffix++)
            candidate = $"{hint}.{Numbers.Format(suffix)}";
        return candidate;
    }

    /// <summary>The next free name of a kind of layer: conv1, conv2 and so on. Every front end numbers its layers in this way.</summary>
    public string NextName(string kind)
    {
        layerCounts.TryGetValue(kind, out int count);
        do
            layerCounts[kind] = ++count;
        while (IsTaken(kind + Numbers.Format(count)));
        return kind + Numbers.Format(count);
    }

    /// <summary>Adds a <see cref="Op.Delay"/> or <see cref="Op.Advance"/> whose operand <see cref="Connect"/> gives later.</summary>
    public Node Open(string node, Op shift)
    {
        Shape shape = shift is Op.Delay delay ? delay.Shape : ((Op.Advance)shift).Shape;
        return Append(new Node(node, shift, [], new TensorType(shape, Kind.Dense, Extent.Varying)));
    }

    public void Connect(Node opened, Node source)
    {
        source = Varying(source);
        TypeRules.Infer(opened.Name, opened.Op, [source.Type]);
        nodes[positions[opened.Name]] = opened with { Operands = [source.Name] };
    }

    /// <summary>The value itself if it varies over time, and otherwise its repetition.</summary>
    public Node Varying(Node value) =>
        value.Type.Extent == Extent.Varying ? value : AddFresh($"{value.Name}.steps", new Op.Repeat(), value);

    /// <summary>Schedules and verifies the nodes that lead to the output, and drops the rest.</summary>
    public Graph Build(Node output)
    {
        output = Varying(output);
        return Finish(new Graph(name, timeSteps, [], output.Name));
    }

    /// <summary>Fills <paramref name="frame"/>, which has the output and the bindings, with the nodes that it needs.</summary>
    protected Graph Finish(Graph frame)
    {
        if (nodes.FirstOrDefault(node => node.CrossesSteps() && node.Operands.Count == 0) is { } open)
            throw Catalog.BadGraph.With($"the cycle through {open.Name} is never closed").ToException();

        var live = new HashSet<string>();
        var pending = new Stack<string>(frame.Roots.Concat(nodes.Where(IsKept).Select(node => node.Name)));
        while (pending.Count > 0)
        {
            Node node = this[pending.Pop()];
            if (live.Add(node.Name))
                node.Operands.ToList().ForEach(pending.Push);
        }

        IReadOnlyList<Region> regions = Schedule.Regions([.. nodes.Where(node => live.Contains(node.Name))]);
        Graph graph = frame.WithNodes(TypeInference.Settle(regions));
        Verifier.Verify(graph);
        return graph;
    }

    protected virtual bool IsTaken(string node) => positions.ContainsKey(node);

    /// <summary>Whether a node stays although nothing reads it.</summary>
    protected virtual bool IsKept(Node node) => node.Op is Op.Input;

    private Node Append(Node node)
    {
        if (positions.ContainsKey(node.Name))
            throw Catalog.BadGraph.With($"the name {node.Name} is used twice").ToException();
        Limits.Check("the number of nodes", nodes.Count + 1, 1, Limits.Nodes);
        positions[node.Name] = nodes.Count;
        nodes.Add(node);
        return node;
    }
}
