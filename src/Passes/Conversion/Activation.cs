using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>A Map that is a nonlinear function of its first operand. Any others are parameters.</summary>
internal sealed record Activation(Op.Map Map)
{
    /// <summary>For a ReLU, infinity; for a ReLU that is clipped from above, that bound; for any other function, null.</summary>
    public float? Ceiling => Clips is (0, > 0 and var high) ? high : null;

    /// <summary>The bounds of a function that only clips; null for any other.</summary>
    public (float Low, float High)? Clips => Bounds(Map.Body);

    /// <summary>The node as an activation, or null if it is none.</summary>
    public static Activation? Of(Node node, Func<string, Node> find) =>
        node.Op is Op.Map map && node.Type.Extent != Extent.Shared && !map.Body.IsAffineIn(map.Variables[0])
        && node.Operands.Skip(1).All(operand => find(operand).Type.Extent == Extent.Shared)
            ? new Activation(map)
            : null;

    /// <summary>The activations that conversion makes neurons of. Those before the first weighted sum only prepare the input.</summary>
    public static IReadOnlyList<Node> In(Graph graph)
    {
        HashSet<string> weighted = Downstream(graph, node => node.Op is Op.Linear);
        return [.. graph.Nodes.Where(node => weighted.Contains(node.Name) && Of(node, name => graph[name]) is not null)];
    }

    /// <summary>The nodes that <paramref name="starts"/> picks, and all that depend on them.</summary>
    public static HashSet<string> Downstream(Graph graph, Func<Node, bool> starts)
    {
        var reached = new HashSet<string>();
        foreach (Node node in graph.Nodes.Where(node => starts(node) || node.Operands.Any(reached.Contains)))
            reached.Add(node.Name);
        return reached;
    }

    /// <summary>The bounds of an expression that only clips its variable.</summary>
    private static (float Low, float High)? Bounds(Expr body) => body switch
    {
        Expr.Variable => (float.NegativeInfinity, float.PositiveInfinity),
        Expr.Binary(BinaryOp.Min or BinaryOp.Max, Expr.Constant, not Expr.Constant) clip =>
            Bounds(new Expr.Binary(clip.Op, clip.Right, clip.Left)),
        Expr.Binary(var op and (BinaryOp.Min or BinaryOp.Max), var inner, Expr.Constant(var bound)) when Bounds(inner) is var (low, high) =>
            (Evaluator.Apply(op, low, bound), Evaluator.Apply(op, high, bound)),
        _ => null,
    };
}
