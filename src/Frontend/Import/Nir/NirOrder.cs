namespace SnnCompiler.Frontend.Import;

/// <summary>The order in which the nodes of a NIR graph run, and the edges that close cycles and so carry the step before.</summary>
internal sealed record NirOrder(IReadOnlyList<string> Nodes, IReadOnlySet<NirEdge> Closing)
{
    /// <summary>Searches depth first from the input, in order of names, so that the order of the file's edges does not matter.</summary>
    public static NirOrder Of(string input, IEnumerable<NirEdge> edges)
    {
        ILookup<string, NirEdge> leaving = edges.OrderBy(edge => edge.To, StringComparer.Ordinal).ToLookup(edge => edge.From);
        var path = new Stack<(string Node, Queue<NirEdge> Edges)>([(input, new(leaving[input]))]);
        var isOnPath = new Dictionary<string, bool> { [input] = true };
        Stack<string> finished = [];
        HashSet<NirEdge> closing = [];
        while (path.TryPeek(out (string Node, Queue<NirEdge> Edges) top))
        {
            if (!top.Edges.TryDequeue(out NirEdge edge))
            {
                isOnPath[top.Node] = false;
                finished.Push(path.Pop().Node);
            }
            else if (isOnPath.TryAdd(edge.To, true))
            {
                path.Push((edge.To, new(leaving[edge.To])));
            }
            else if (isOnPath[edge.To])
            {
                closing.Add(edge);
            }
        }

        return new NirOrder([.. finished], closing);
    }
}
