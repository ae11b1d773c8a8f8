namespace SnnCompiler.IR;

/// <summary>From when to when a value needs its memory. The clock ticks once for each kernel, and once for a whole cycle.</summary>
internal sealed record Lifetime(int First, int Last)
{
    public static IReadOnlyDictionary<string, Lifetime> Of(Graph graph)
    {
        var ticks = new Dictionary<string, int>();
        int clock = 0;
        int? previous = null;
        foreach (Region region in Schedule.Regions(graph.Nodes))
        {
            if (region.Nodes[0].Kernel is not { } kernel || kernel != previous)
                clock++;
            foreach (Node node in region.Nodes)
                ticks[node.Name] = clock;
            previous = region.Nodes[^1].Kernel;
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
