namespace SnnCompiler.IR;

/// <summary>The meaning of expressions.</summary>
internal static class Evaluator
{
    public static float Evaluate(this Expr expr, Func<string, float> valueOf) => expr switch
    {
        Expr.Constant e => e.Value,
        Expr.Variable e => valueOf(e.Name),
        Expr.Unary e => Apply(e.Op, e.Operand.Evaluate(valueOf)),
        Expr.Binary e => Apply(e.Op, e.Left.Evaluate(valueOf), e.Right.Evaluate(valueOf)),
        Expr.Select e => (e.Condition.Evaluate(valueOf) != 0 ? e.Then : e.Otherwise).Evaluate(valueOf),
        _ => throw new ArgumentOutOfRangeException(nameof(expr)),
    };

    public static float Apply(UnaryOp op, float a) => op switch
    {
        UnaryOp.Negate => -a,
        UnaryOp.Abs => Math.Abs(a),
        UnaryOp.Exp => (float)Math.Exp(a),
        UnaryOp.Log => (float)Math.Log(a),
        UnaryOp.Sqrt => (float)Math.Sqrt(a),
        UnaryOp.Tanh => (float)Math.Tanh(a),
        UnaryOp.Floor => (float)Math.Floor(a),
        UnaryOp.Round => (float)Math.Round(a, MidpointRounding.ToEven),
        UnaryOp.StopGradient => a,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    public static float Apply(BinaryOp op, float a, float b) => op switch
    {
        BinaryOp.Add => a + b,
        BinaryOp.Subtract => a - b,
        BinaryOp.Multiply => a * b,
        BinaryOp.Divide => a / b,
        BinaryOp.Min => Math.Min(a, b),
        BinaryOp.Max => Math.Max(a, b),
        BinaryOp.Greater => a > b ? 1 : 0,
        BinaryOp.AtLeast => a >= b ? 1 : 0,
        BinaryOp.Equal => a == b ? 1 : 0,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
