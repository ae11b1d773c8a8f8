namespace SnnCompiler.IR;

/// <summary>From when to when a value needs its memory. The clock ticks once for each kernel, and once for a whole cycle.</summary>
internal sealed record Lifetime(int First, int Last)
{
    public static IReadOnlyDictionary<string, Lifetime> Of(Graph graph)
    {
        var ticks = new Dictionary<string, int>();
        int clock = 0;
        Node? previous = null;
        foreach (Region region in Schedule.Regions(graph.Nodes))
        {
            if (region.Nodes[0].Kernel is null || region.Nodes[0].Kernel != previous?.Kernel)
                clock++;
            foreach (Node node in region.Nodes)
                ticks[(previous = node).Name] = clock;
        }

        var last = new Dictionary<string, int>(ticks);
        foreach (string root in graph.Roots)
            last[root] = int.MaxValue;
        foreach (Node node in graph.Nodes.Reverse())
        {
            // A back end may leave a reshaped value where it is, so the operand lives as long as the result.
            foreach (string operand in node.Operands)
                last[operand] = Math.Max(last[operand], node.Op is Op.Reshape ? last[node.Name] : ticks[node.Name]);
        }

        return graph.Nodes.ToDictionary(node => node.Name, node => new Lifetime(ticks[node.Name], last[node.Name]));
    }
}
