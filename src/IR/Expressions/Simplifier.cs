using static SnnCompiler.IR.Expr;

namespace SnnCompiler.IR;

/// <summary>Folds constants and drops neutral terms. It never reorders arithmetic, so finite results keep their bits.</summary>
internal static class Simplifier
{
    public static Expr Simplify(this Expr expr) => expr.Transform(Step);

    public static bool IsZero(this Expr expr) => expr.Simplify() is Constant { Value: 0 };

    public static Expr WithoutStopGradient(this Expr expr) => expr.Transform(e => e is Unary(UnaryOp.StopGradient, var inner) ? inner : e);

    private static Expr Step(Expr expr) => expr switch
    {
        Unary(var op, Constant a) => Evaluator.Apply(op, a.Value),
        Binary(var op, Constant a, Constant b) => Evaluator.Apply(op, a.Value, b.Value),
        Select(Constant condition, var then, var otherwise) => condition.Value != 0 ? then : otherwise,
        Select(_, var then, var otherwise) when then == otherwise => then,
        Unary(UnaryOp.Negate, Unary(UnaryOp.Negate, var a)) => a,
        Binary(BinaryOp.Add, Constant(0), var b) => b,
        Binary(BinaryOp.Add or BinaryOp.Subtract, var a, Constant(0)) => a,
        Binary(BinaryOp.Add, var a, Unary(UnaryOp.Negate, var b)) => a - b,
        Binary(BinaryOp.Add, Unary(UnaryOp.Negate, var a), var b) => b - a,
        Binary(BinaryOp.Subtract, Constant(0), var b) => Step(-b),
        Binary(BinaryOp.Multiply or BinaryOp.Divide, Constant(0), _) or Binary(BinaryOp.Multiply, _, Constant(0)) => 0,
        Binary(BinaryOp.Multiply, Constant(1), var b) => b,
        Binary(BinaryOp.Multiply or BinaryOp.Divide, var a, Constant(1)) => a,
        _ => expr,
    };
}
