using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>
/// An expression for one element at one step, in single precision. Arithmetic on scalars computes nothing: it records what the generated
/// code is to compute. A comparison gives 1 or 0.
/// </summary>
public sealed class Scalar
{
    // Sharing a part doubles the printed expression, so a short loop could otherwise describe one that fills all memory.
    private const int MostTerms = 10_000;

    private readonly int terms, depth;

    private Scalar(Expr expr, params Scalar[] parts)
    {
        (Expr, terms, depth) = (expr, 1 + parts.Sum(part => part.terms), 1 + parts.Select(part => part.depth).DefaultIfEmpty().Max());
        Limits.Check("the number of terms in an expression", terms, 1, MostTerms);
        Limits.CheckExpressionDepth(depth);
    }

    internal Expr Expr { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Scalar(double value) => new(new Expr.Constant((float)value));

    /// <summary>The negation.</summary>
    public static Scalar operator -(Scalar x) => Of(UnaryOp.Negate, x);

    /// <summary>The sum.</summary>
    public static Scalar operator +(Scalar a, Scalar b) => Of(BinaryOp.Add, a, b);

    /// <summary>The difference.</summary>
    public static Scalar operator -(Scalar a, Scalar b) => Of(BinaryOp.Subtract, a, b);

    /// <summary>The product.</summary>
    public static Scalar operator *(Scalar a, Scalar b) => Of(BinaryOp.Multiply, a, b);

    /// <summary>The quotient.</summary>
    public static Scalar operator /(Scalar a, Scalar b) => Of(BinaryOp.Divide, a, b);

    /// <summary>1 where the left side is greater.</summary>
    public static Scalar operator >(Scalar a, Scalar b) => Of(BinaryOp.Greater, a, b);

    /// <summary>1 where the left side is less.</summary>
    public static Scalar operator <(Scalar a, Scalar b) => b > a;

    /// <summary>1 where the left side is greater or equal.</summary>
    public static Scalar operator >=(Scalar a, Scalar b) => Of(BinaryOp.AtLeast, a, b);

    /// <summary>1 where the left side is less or equal.</summary>
    public static Scalar operator <=(Scalar a, Scalar b) => b >= a;

    /// <summary>1 where both are equal.</summary>
    public static Scalar Equal(Scalar a, Scalar b) => Of(BinaryOp.Equal, a, b);

    /// <summary>The lesser of two.</summary>
    public static Scalar Min(Scalar a, Scalar b) => Of(BinaryOp.Min, a, b);

    /// <summary>The greater of two.</summary>
    public static Scalar Max(Scalar a, Scalar b) => Of(BinaryOp.Max, a, b);

    /// <summary>The absolute value.</summary>
    public static Scalar Abs(Scalar x) => Of(UnaryOp.Abs, x);

    /// <summary>The exponential.</summary>
    public static Scalar Exp(Scalar x) => Of(UnaryOp.Exp, x);

    /// <summary>The natural logarithm.</summary>
    public static Scalar Log(Scalar x) => Of(UnaryOp.Log, x);

    /// <summary>The square root.</summary>
    public static Scalar Sqrt(Scalar x) => Of(UnaryOp.Sqrt, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Scalar Tanh(Scalar x) => Of(UnaryOp.Tanh, x);

    /// <summary>The whole number at or below.</summary>
    public static Scalar Floor(Scalar x) => Of(UnaryOp.Floor, x);

    /// <summary>The nearest whole number, and on a tie the even one.</summary>
    public static Scalar Round(Scalar x) => Of(UnaryOp.Round, x);

    /// <summary>The same value, through which no gradient flows.</summary>
    public static Scalar StopGradient(Scalar x) => Of(UnaryOp.StopGradient, x);

    /// <summary><paramref name="then"/> where the condition is not zero, and <paramref name="otherwise"/> elsewhere.</summary>
    public static Scalar Select(Scalar condition, Scalar then, Scalar otherwise) =>
        new(Expr.If(condition.Expr, then.Expr, otherwise.Expr), condition, then, otherwise);

    /// <summary>The expression as IR text.</summary>
    public override string ToString() => Expr.ToString();

    internal static Scalar Variable(string name) => new(Expr.Var(name));

    private static Scalar Of(UnaryOp op, Scalar x) => new(new Expr.Unary(op, x.Expr), x);

    private static Scalar Of(BinaryOp op, Scalar a, Scalar b) => new(new Expr.Binary(op, a.Expr, b.Expr), a, b);
}
