namespace SnnCompiler.IR;

/// <summary>
/// Builds a graph from another one, node by node. Types are inferred afresh, bindings follow their values, and what is no longer
/// needed is dropped.
/// </summary>
internal sealed class GraphRewriter(Graph source) : GraphBuilder(source.Name, source.TimeSteps)
{
    private readonly Dictionary<string, Node> replacements = [];
    private readonly List<(Node Opened, string Operand)> open = [];
    private readonly HashSet<string> bound = [];

    /// <summary>
    /// Replaces each node with what <paramref name="rule"/> builds for it, or copies it where the rule gives null.
    /// A replacement may take the old node's name.
    /// </summary>
    public static Graph Rewrite(Graph graph, Func<GraphRewriter, Node, Node?> rule)
    {
        var rewriter = new GraphRewriter(graph);
        rewriter.Visit(node => rule(rewriter, node));
        return rewriter.Finish();
    }

    public void Visit(Func<Node, Node?> rule)
    {
        foreach (Node node in source.Nodes)
            replacements[node.Name] = rule(node) ?? Copy(node);
        foreach ((Node opened, string operand) in open)
            Connect(opened, New(operand));
    }

    /// <summary>What has replaced a node of the source graph.</summary>
    public Node New(string old) => replacements[old];

    public IReadOnlyList<Node> NewOperands(Node old) => [.. old.Operands.Select(New)];

    public Node Copy(Node old)
    {
        if (!old.CrossesSteps())
            return Add(old.Name, old.Op, NewOperands(old));
        if (replacements.TryGetValue(old.Operands[0], out Node? operand))
            return Add(old.Name, old.Op, Varying(operand));
        open.Add((Open(old.Name, old.Op), old.Operands[0]));
        return this[old.Name];
    }

    /// <param name="bind">Adds to or changes the bindings, in terms of the new nodes.</param>
    public Graph Finish(Func<Graph, Graph>? bind = null)
    {
        Binding[] Follow(IEnumerable<Binding> bindings) => [.. bindings.Select(old => old with { Value = New(old.Value).Name })];

        var frame = new Graph(source.Name, source.TimeSteps, [], Varying(New(source.Output)).Name)
        {
            Gradients = Follow(source.Gradients),
            Updates = Follow(source.Updates),
            Probes = Follow(source.Probes),
            Counters = Follow(source.Counters),
        };
        frame = bind?.Invoke(frame) ?? frame;
        bound.UnionWith(frame.Gradients.Concat(frame.Updates).Select(binding => binding.Key));
        return Finish(frame);
    }

    protected override bool IsTaken(string node) => base.IsTaken(node) || source.Contains(node);

    protected override bool IsKept(Node node) => base.IsKept(node) || node.Op is Op.LossGrad || bound.Contains(node.Name);
}
