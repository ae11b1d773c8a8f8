using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Removes a clip of the input that the data never reaches, such as a quantised model's input range. A chip could not run it.
/// <code>dense(clip(input))  =>  dense(input)</code>
/// </summary>
internal static class DropIdleClips
{
    // A quantiser rounds the range that it was fitted to by up to a step.
    private const float Slack = 1f / 128;

    /// <summary>The graph for input from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public static Graph Run(Graph graph, float least, float most)
    {
        float slack = Slack * (most - least);
        HashSet<string> unchanged = [graph.Input.Name];
        return GraphRewriter.Rewrite(graph, (rewriter, node) =>
        {
            if (node.Operands is not [string operand] || !unchanged.Contains(operand))
                return null;
            (float Low, float High)? bounds = Activation.Of(node, name => graph[name])?.Clips;
            bool isIdle = bounds?.Low <= least + slack && bounds?.High >= most - slack;
            if (isIdle || node.Op is Op.Repeat or Op.Reshape or Op.Transpose)
                unchanged.Add(node.Name);
            return isIdle ? rewriter.New(operand) : null;
        });
    }
}
