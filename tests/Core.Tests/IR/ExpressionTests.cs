using CsCheck;
using SnnCompiler.IR;

namespace SnnCompiler.Core.Tests;

public class ExpressionTests
{
    private const string Seed = "0000000000aa";

    private static readonly Expr[] Leaves = [Expr.Var("x"), Expr.Var("y"), 0, 1, -1, 0.1f, -2.5f, 3e-7f, 1e12f];

    private static readonly Gen<Expr> Any = Gen.Recursive<Expr>((depth, inner) =>
    {
        Gen<Expr> leaf = Gen.Int[0, Leaves.Length - 1].Select(i => Leaves[i]);
        return depth >= 4 ? leaf : Gen.OneOf(
            leaf,
            Gen.Select(Gen.Enum<UnaryOp>(), inner, (op, a) => (Expr)new Expr.Unary(op, a)),
            Gen.Select(Gen.Enum<BinaryOp>(), inner, inner, (op, a, b) => (Expr)new Expr.Binary(op, a, b)),
            Gen.Select(inner, inner, inner, Expr.If));
    });

    [Fact]
    public void An_expression_reads_back_as_the_same_tree() =>
        ForAll(expr => Assert.Equal(expr, new Scanner(expr.ToString()).Expression()));

    [Fact]
    public void Simplifying_keeps_every_finite_result() => ForAll(expr =>
    {
        static bool IsFinite(Expr part) => float.IsFinite(At(part, 0.7f)) && part.Children().All(IsFinite);
        if (IsFinite(expr))
            Assert.True(At(expr, 0.7f) == At(expr.Simplify(), 0.7f), expr.ToString());
    });

    [Theory]
    [InlineData("x * x * y - x / y + y / x")]
    [InlineData("exp(-x) * tanh(x * y) + log(x) * sqrt(x + y)")]
    [InlineData("abs(y - 3 * x) + max(x, y) * min(x * x, y) + select(x > y, y, x * x) + floor(x) + round(x)")]
    public void A_derivative_is_the_slope(string text)
    {
        Expr expr = new Scanner(text).Expression();
        foreach (float x in new[] { 0.3f, 0.8f, 2.2f })
            Assert.Equal((At(expr, x + 1e-3f) - At(expr, x - 1e-3f)) / 2e-3f, At(expr.Derivative("x"), x), 5e-3f);
    }

    [Fact]
    public void No_gradient_passes_a_stop() =>
        Assert.Equal("stop_gradient(x)", new Scanner("x * stop_gradient(x)").Expression().Derivative("x").ToString());

    private static float At(Expr expr, float x) => expr.Evaluate(variable => variable == "x" ? x : 1.3f);

    private static void ForAll(Action<Expr> holds) => Any.Array[500].Sample(all => Array.ForEach(all, holds), seed: Seed, iter: 1);
}
