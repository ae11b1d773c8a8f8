using static SnnCompiler.IR.Expr;

namespace SnnCompiler.IR;

/// <summary>Derivatives of expressions.</summary>
internal static class Calculus
{
    /// <summary>Reverse mode: given the gradient of the expression, the gradient that it sends to a variable.</summary>
    public static Expr Adjoint(this Expr expr, string variable, Expr gradient) => Back(expr, variable, gradient).Simplify();

    public static Expr Derivative(this Expr expr, string variable) => expr.Adjoint(variable, 1);

    /// <summary>Whether the expression is slope * variable + offset, where neither depends on the variable.</summary>
    public static bool IsAffineIn(this Expr expr, string variable) => !expr.Variables().Contains(variable) || expr switch
    {
        Variable => true,
        Unary(UnaryOp.Negate or UnaryOp.StopGradient, var a) => a.IsAffineIn(variable),
        Binary(BinaryOp.Add or BinaryOp.Subtract, var a, var b) => a.IsAffineIn(variable) && b.IsAffineIn(variable),
        Binary(BinaryOp.Multiply or BinaryOp.Divide, var a, var b) when !b.Variables().Contains(variable) => a.IsAffineIn(variable),
        Binary(BinaryOp.Multiply, var a, var b) when !a.Variables().Contains(variable) => b.IsAffineIn(variable),
        _ => false,
    };

    private static Expr Back(Expr expr, string variable, Expr d)
    {
        if (!expr.Variables().Contains(variable))
            return 0;
        if (expr is Variable)
            return d;
        IEnumerable<Expr> terms = expr.Children().Zip(Rule(expr, d), (child, share) => Back(child, variable, share));
        return terms.Aggregate((Expr)0, (sum, term) => sum + term);
    }

    /// <summary>The gradient of each child. Steps and stopped gradients have none.</summary>
    private static Expr[] Rule(Expr expr, Expr d) => expr switch
    {
        Unary(UnaryOp.Negate, _) => [-d],
        Unary(UnaryOp.Abs, var a) => [d * ((a > 0) - (a < 0))],
        Unary(UnaryOp.Exp, _) => [d * expr],
        Unary(UnaryOp.Log, var a) => [d / a],
        Unary(UnaryOp.Sqrt, _) => [d / (2 * expr)],
        Unary(UnaryOp.Tanh, _) => [d * (1 - (expr * expr))],
        Binary(BinaryOp.Add, _, _) => [d, d],
        Binary(BinaryOp.Subtract, _, _) => [d, -d],
        Binary(BinaryOp.Multiply, var a, var b) => [d * b, d * a],
        Binary(BinaryOp.Divide, _, var b) => [d / b, -(d * expr / b)],
        Binary(BinaryOp.Max, var a, var b) => [If(a > b, d, 0), If(a > b, 0, d)],
        Binary(BinaryOp.Min, var a, var b) => [If(a < b, d, 0), If(a < b, 0, d)],
        Select(var condition, _, _) => [0, If(condition, d, 0), If(condition, 0, d)],
        _ => [],
    };
}
