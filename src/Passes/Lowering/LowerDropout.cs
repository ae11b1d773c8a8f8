using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Turns dropout into a product with a random mask for training, and removes it for inference.
/// <code>dropout(x)  =>  x * bernoulli(keep) / keep</code>
/// </summary>
internal static class LowerDropout
{
    public static Graph Run(Graph graph, bool training)
    {
        int streams = 0;
        return GraphRewriter.Rewrite(graph, (rewriter, node) =>
        {
            if (node.Op is not Op.Dropout(var rate))
                return null;
            Node x = rewriter.New(node.Operands[0]);
            if (!training || rate == 0)
                return x;
            Node mask = rewriter.AddFresh($"{node.Name}.mask", new Op.Bernoulli(node.Shape, 1 - rate, streams++));
            return rewriter.Add(node.Name, new Op.Map(["x", "mask"], Expr.Var("x") * Expr.Var("mask") * (1 / (1 - rate))), x, mask);
        });
    }
}
