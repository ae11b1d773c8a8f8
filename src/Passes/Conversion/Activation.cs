using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>A Map that is a nonlinear function of its first operand. Any others are parameters.</summary>
internal sealed record Activation(Op.Map Map)
{
    /// <summary>For a ReLU, infinity; for a ReLU that is clipped from above, that bound; for any other function, null.</summary>
    public float? Ceiling => Bounds(Map.Body) is (0, > 0 and var high) ? high : null;

    /// <summary>The node as an activation, or null if it is none.</summary>
    public static Activation? Of(Node node, Func<string, Node> find) =>
        node.Op is Op.Map map && node.Type.Extent != Extent.Shared && !IsAffine(map.Body, map.Variables[0])
        && node.Operands.Skip(1).All(operand => find(operand).Type.Extent == Extent.Shared)
            ? new Activation(map)
            : null;

    /// <summary>The activations that conversion makes neurons of. Those before the first weighted sum only prepare the input.</summary>
    public static IReadOnlyList<Node> In(Graph graph)
    {
        var weighted = new HashSet<string>();
        foreach (Node node in graph.Nodes.Where(node => node.Op is Op.Linear || node.Operands.Any(weighted.Contains)))
            weighted.Add(node.Name);
        return [.. graph.Nodes.Where(node => weighted.Contains(node.Name) && Of(node, name => graph[name]) is not null)];
    }

    public static bool IsAffine(Expr body, string variable)
    {
        bool IsFixed(Expr part) => !part.Variables().Contains(variable);
        return body switch
        {
            Expr.Variable => true,
            Expr.Unary(UnaryOp.Negate, var a) => IsAffine(a, variable),
            Expr.Binary(BinaryOp.Add or BinaryOp.Subtract, var a, var b) => IsAffine(a, variable) && IsAffine(b, variable),
            Expr.Binary(BinaryOp.Multiply or BinaryOp.Divide, var a, var b) when IsFixed(b) => IsAffine(a, variable),
            Expr.Binary(BinaryOp.Multiply, var a, var b) when IsFixed(a) => IsAffine(b, variable),
            _ => IsFixed(body),
        };
    }

    /// <summary>The bounds of an expression that only clips its variable.</summary>
    private static (float Low, float High)? Bounds(Expr body) => body switch
    {
        Expr.Variable => (float.NegativeInfinity, float.PositiveInfinity),
        Expr.Binary(BinaryOp.Min or BinaryOp.Max, Expr.Constant, not Expr.Constant) clip => Bounds(new Expr.Binary(clip.Op, clip.Right, clip.Left)),
        Expr.Binary(var op and (BinaryOp.Min or BinaryOp.Max), var inner, Expr.Constant(var bound)) when Bounds(inner) is var (low, high) =>
            (Evaluator.Apply(op, low, bound), Evaluator.Apply(op, high, bound)),
        _ => null,
    };
}
