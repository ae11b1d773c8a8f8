namespace SnnCompiler.IR;

/// <summary>A node that runs over all steps at once, or the nodes of a cycle, which run together step by step.</summary>
internal sealed record Region(IReadOnlyList<Node> Nodes, bool IsCycle)
{
    /// <summary>Whether the cycle runs from the last step to the first, as the adjoint of a cycle does.</summary>
    public bool IsReversed => IsCycle && Nodes.Any(node => node.Op is Op.Advance);
}

/// <summary>The order in which nodes run.</summary>
internal static class Schedule
{
    /// <summary>Whether a node reads its operand at another step, so that it may close a cycle.</summary>
    public static bool CrossesSteps(this Node node) => node.Op is Op.Delay or Op.Advance;

    public static ISet<string> OnCycles(Graph graph) =>
        new HashSet<string>(Regions(graph.Nodes).Where(region => region.IsCycle).SelectMany(cycle => cycle.Nodes, (_, node) => node.Name));

    /// <summary>Splits nodes into regions, each after the ones that it reads. Nodes that are already in order stay in it.</summary>
    public static IReadOnlyList<Region> Regions(IReadOnlyList<Node> nodes)
    {
        Dictionary<string, int> index = Enumerable.Range(0, nodes.Count).ToDictionary(i => nodes[i].Name);
        int[][] operands = [.. nodes.Select(node => node.Operands.Select(operand => index[operand]).ToArray())];
        return [.. Components(operands).Select(component => new Region(
            [.. component.OrderBy(i => i).Select(i => nodes[i])], component.Count > 1 || operands[component[0]].Contains(component[0])))];
    }

    // Tarjan's strongly connected components, with an explicit stack so that a deep graph cannot overflow the real one.
    private static IEnumerable<List<int>> Components(int[][] edges)
    {
        int[] order = new int[edges.Length], low = new int[edges.Length], next = new int[edges.Length];
        bool[] placed = new bool[edges.Length];
        Stack<int> open = new(), path = new();
        int visited = 0;
        for (int root = 0; root < edges.Length; root++)
        {
            if (order[root] == 0)
                path.Push(root);
            while (path.Count > 0)
            {
                int node = path.Peek();
                if (order[node] == 0)
                {
                    order[node] = low[node] = ++visited;
                    open.Push(node);
                }

                if (next[node] < edges[node].Length)
                {
                    int target = edges[node][next[node]];
                    if (order[target] == 0)
                    {
                        path.Push(target);
                        continue;
                    }

                    if (!placed[target])
                        low[node] = Math.Min(low[node], low[target]);
                    next[node]++;
                    continue;
                }

                path.Pop();
                if (low[node] != order[node])
                    continue;
                var component = new List<int>();
                while (!placed[node])
                {
                    placed[open.Peek()] = true;
                    component.Add(open.Pop());
                }

                yield return component;
            }
        }
    }
}
