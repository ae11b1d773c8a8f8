using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Swaps a ReLU with the max pool after it. The result is the same, and only the winners need neurons. The ReLU keeps its name.
/// <code>max_pool(relu(x))  =>  relu(max_pool(x))</code>
/// </summary>
internal static class PoolBeforeRelu
{
    public static Graph Run(Graph graph)
    {
        HashSet<string> moved = [.. Activation.In(graph)
            .Where(node => new Activation((Op.Map)node.Op).Ceiling is not null && graph.UsersOf(node.Name).ToList() is [{ Op: Op.MaxPool }])
            .Select(node => node.Name)];
        return GraphRewriter.Rewrite(graph, (rewriter, node) =>
            moved.Contains(node.Name) ? rewriter.New(node.Operands[0])
            : node.Operands is [string relu] && moved.Contains(relu) ? rewriter.Add(relu, graph[relu].Op, rewriter.Copy(node))
            : null);
    }
}
