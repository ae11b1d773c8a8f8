namespace SnnCompiler.IR;

/// <summary>Gives a value of the graph a meaning outside it, under the name <paramref name="Key"/>.</summary>
internal sealed record Binding(string Key, string Value);

/// <summary>
/// An immutable network. Nodes are in the order of <see cref="Schedule"/>: operands first, and each cycle in one piece.
/// Make one with <see cref="GraphBuilder"/>, and derive one from another with <see cref="GraphRewriter"/>.
/// </summary>
internal sealed record Graph
{
    private readonly Dictionary<string, Node> byName = [];
    private readonly ILookup<string, Node> users;

    public Graph(string name, int timeSteps, IReadOnlyList<Node> nodes, string output)
    {
        Limits.CheckTimeSteps(timeSteps);
        (Name, TimeSteps, Nodes, Output) = (name, timeSteps, nodes, output);
        foreach (Node node in nodes)
            byName[node.Name] = node;
        users = nodes.SelectMany(node => node.Operands.Distinct(), (user, operand) => (user, operand))
            .ToLookup(use => use.operand, use => use.user);
    }

    public string Name { get; init; }

    public int TimeSteps { get; init; }

    public IReadOnlyList<Node> Nodes { get; }

    public string Output { get; init; }

    /// <summary>For each trainable parameter, its gradient. Empty in a forward graph.</summary>
    public IReadOnlyList<Binding> Gradients { get; init; } = [];

    /// <summary>For each running statistic, its value after a training step.</summary>
    public IReadOnlyList<Binding> Updates { get; init; } = [];

    /// <summary>Values that can be read after a run, beside the output.</summary>
    public IReadOnlyList<Binding> Probes { get; init; } = [];

    /// <summary>For each spiking layer, the value whose spikes are counted.</summary>
    public IReadOnlyList<Binding> Counters { get; init; } = [];

    public Node Input => Nodes.First(node => node.Op is Op.Input);

    public IEnumerable<Node> Parameters => Nodes.Where(node => node.Op is Op.Parameter);

    /// <summary>The values that must exist for their own sake.</summary>
    public IEnumerable<string> Roots =>
        Gradients.Concat(Updates).Concat(Probes).Concat(Counters).Select(binding => binding.Value).Prepend(Output);

    public Node this[string name] => byName[name];

    public bool Contains(string name) => byName.ContainsKey(name);

    public IEnumerable<Node> UsersOf(string name) => users[name];

    public IEnumerable<Node> OperandsOf(Node node) => node.Operands.Select(operand => byName[operand]);

    /// <summary>The same bindings over other nodes, which are taken as they are.</summary>
    public Graph WithNodes(IEnumerable<Node> nodes) =>
        new(Name, TimeSteps, [.. nodes], Output) { Gradients = Gradients, Updates = Updates, Probes = Probes, Counters = Counters };

    public override string ToString() => GraphPrinter.Print(this);
}
