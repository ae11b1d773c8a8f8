using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

internal readonly record struct NirEdge(string From, string To);

/// <summary>A NIR graph with its nested graphs dissolved. Their inputs and outputs stay, as nodes that pass values on.</summary>
internal sealed class NirGraph
{
    private readonly Action<Diagnostic> report;

    public NirGraph(NirNode root, Action<Diagnostic> report)
    {
        this.report = report;
        if (root.Type != "NIRGraph")
            throw Malformed($"the file holds a lone '{root.Type}' node instead of a graph");
        Dissolve(root);

        NirNode[] inputs = Ends(root, "Input", edge => edge.To), outputs = Ends(root, "Output", edge => edge.From);
        Input = inputs is [var only] ? only : throw Malformed($"the graph has {inputs.Length} inputs, but a network takes exactly one");
        Output = outputs.MinBy(output => output.Name != "output") ?? throw Malformed($"the graph has no output");
        if (outputs.Length > 1)
            report(Catalog.OtherOutputsIgnored.With(Output.Name));
    }

    public Dictionary<string, NirNode> Nodes { get; } = [];

    public List<NirEdge> Edges { get; } = [];

    public NirNode Input { get; }

    public NirNode Output { get; }

    public static CompileException Malformed(FormattableString fault) =>
        Catalog.BadNirGraph.With(FormattableString.Invariant(fault)).ToException();

    private static SortedDictionary<string, NirNode> Members(NirNode graph) => graph.Groups.GetValueOrDefault("nodes")?.Groups ?? [];

    /// <summary>The node that an edge means: a member, a nested graph's port, or a nested graph's member as in "rnn.output".</summary>
    private static NirNode? Resolve(NirNode graph, string name, string port)
    {
        if (Members(graph).TryGetValue(name, out NirNode? node))
        {
            return node.Type != "NIRGraph" ? node
                : Members(node).Values.Where(member => member.Type == port).ToArray() is [var only] ? only
                : throw Malformed($"an edge names the graph '{node.Name}', which does not have exactly one {port} node");
        }

        return Members(graph).Where(member => name.StartsWith($"{member.Key}.", StringComparison.Ordinal))
            .Select(member => Resolve(member.Value, name[(member.Key.Length + 1)..], port)).FirstOrDefault(found => found is not null);
    }

    /// <summary>The top graph's nodes of a type or, in an older file with none, the nodes at which no edge ends or starts.</summary>
    private NirNode[] Ends(NirNode root, string type, Func<NirEdge, string> end) =>
        Members(root).Values.Where(node => node.Type == type).ToArray() is { Length: > 0 } declared ? declared
            : [.. Nodes.Keys.Except(Edges.Select(end)).Select(name => Nodes[name])];

    private void Dissolve(NirNode graph)
    {
        string title = graph.Name.Length == 0 ? "the graph" : $"the graph '{graph.Name}'";
        if (!graph.Texts.TryGetValue("edges", out string[]? names) || names.Length % 2 != 0)
            throw Malformed($"{title} has no edges, as happens when an export is interrupted");
        foreach (NirNode node in Members(graph).Values)
        {
            if (node.Type == "NIRGraph")
                Dissolve(node);
            else if (!Nodes.TryAdd(node.Name, node))
                throw Malformed($"two nodes are named '{node.Name}'");
        }

        names = Repair(graph, names);
        string End(string name, string port) =>
            Resolve(graph, name, port)?.Name ?? throw Malformed($"an edge of {title} names '{name}', which is not one of its nodes");
        Edges.AddRange(names.Chunk(2).Select(edge => new NirEdge(End(edge[0], "Output"), End(edge[1], "Input"))).Distinct());
    }

    /// <summary>Some exporters give a node one name and its edges another.</summary>
    private string[] Repair(NirNode graph, string[] names)
    {
        string[] unknown = [.. names.Distinct().Where(name => !Members(graph).ContainsKey(name) && Resolve(graph, name, "Input") is null)];
        if (unknown is not [var name] || Members(graph).Keys.Except(names).ToArray() is not [var node])
            return names;
        report(Catalog.JoinedNirNames.With(name, Members(graph)[node].Name));
        return [.. names.Select(end => end == name ? node : end)];
    }
}
