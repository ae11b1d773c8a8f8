using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The elementwise operators that neurons are made of. Truth values are 0 and 1.</summary>
internal static class ElementRules
{
    private static readonly Dictionary<string, (int Arity, Func<IReadOnlyList<Expr>, Expr> Body)> Rules = new()
    {
        ["Add"] = (2, x => x[0] + x[1]),
        ["Sub"] = (2, x => x[0] - x[1]),
        ["Mul"] = (2, x => x[0] * x[1]),
        ["Div"] = (2, x => x[0] / x[1]),
        ["Sum"] = (1, x => x.Aggregate((a, b) => a + b)),
        ["Min"] = (1, x => x.Aggregate(Expr.Min)),
        ["Max"] = (1, x => x.Aggregate(Expr.Max)),
        ["Neg"] = (1, x => -x[0]),
        ["Reciprocal"] = (1, x => 1 / x[0]),
        ["Exp"] = (1, x => Expr.Exp(x[0])),
        ["Log"] = (1, x => Expr.Log(x[0])),
        ["Sqrt"] = (1, x => Expr.Sqrt(x[0])),
        ["Floor"] = (1, x => Expr.Floor(x[0])),
        ["Ceil"] = (1, x => -Expr.Floor(-x[0])),
        ["Round"] = (1, x => Expr.Round(x[0])),
        ["Sign"] = (1, x => (x[0] > 0) - (x[0] < 0)),
        ["Greater"] = (2, x => x[0] > x[1]),
        ["GreaterOrEqual"] = (2, x => x[0] >= x[1]),
        ["Less"] = (2, x => x[0] < x[1]),
        ["LessOrEqual"] = (2, x => x[0] <= x[1]),
        ["Equal"] = (2, x => Expr.Equal(x[0], x[1])),
        ["Not"] = (1, x => 1 - x[0]),
        ["And"] = (2, x => x[0] * x[1]),
        ["Or"] = (2, x => Expr.Max(x[0], x[1])),
        ["Where"] = (3, x => Expr.If(x[0], x[1], x[2])),
    };

    public static IEnumerable<string> Operators => [.. Rules.Keys, "Cast", "Pow"];

    public static Traced Apply(TraceContext context, Call call)
    {
        IReadOnlyList<OnnxValue> inputs = ShapeRules.Aligned(call);
        int[] dims = call.Broadcast(inputs.Select(input => input.Dims));
        Role[] roles = [.. dims.Select((_, axis) =>
            inputs.OfType<Traced>().Max(input => (Role?)input.Roles.ElementAtOrDefault(axis + input.Rank - dims.Length)) ?? Role.Feature)];
        int size = Dims.Size(Traced.Sample(dims, roles));
        Term[] terms = [.. inputs.Select(input => input is not Traced traced ? context.Constant(call, input, dims, roles)
            : Dims.Size(traced.SampleDims) == size ? traced.Term
            : throw TraceContext.Fault(call, $"broadcasts a computed value from {Dims.Format(input.Dims)} to {Dims.Format(dims)}"))];

        Expr[] symbols = [.. terms.Select((_, k) => Expr.Var(Numbers.Format(k)))];
        Term result = context.Pool.Of(Body(call, terms, symbols), name => terms[Array.IndexOf(symbols, Expr.Var(name))]);
        return new Traced(Restated(context.Pool, call.Node.OpType, terms) ?? result, dims, roles);
    }

    /// <summary>Before opset 12, exporters spell a >= b as "not a &lt; b".</summary>
    private static Term? Restated(TermPool pool, string name, Term[] terms) =>
        name == "Not" && terms[0] is { IsComparison: true, Form: Form.Binary(var test), Operands: [var a, var b] }
            ? pool.Binary(test == BinaryOp.Greater ? BinaryOp.AtLeast : BinaryOp.Greater, b, a)
            : null;

    private static Expr Body(Call call, Term[] terms, Expr[] x)
    {
        switch (call.Node.OpType)
        {
            case "Cast":
                return terms[0].IsComparison ? x[0] : (ElementType)call.Node.Int("to", 0) switch
                {
                    ElementType.Float or ElementType.Double or ElementType.Float16 or ElementType.Bfloat16 => x[0],
                    ElementType.Bool => 1 - Expr.Equal(x[0], 0),
                    _ => Expr.Floor(Expr.Max(x[0], 0)) - Expr.Floor(Expr.Max(-x[0], 0)),
                };
            case "Pow":
                return terms is [_, { Values: [(1 or 2 or 3 or 4) and var power] }]
                    ? Enumerable.Repeat(x[0], (int)power).Aggregate((a, b) => a * b)
                    : throw call.Unsupported($"unless the power is 1, 2, 3 or 4", "Write the power with Exp and Log");
            default:
                (int arity, Func<IReadOnlyList<Expr>, Expr> body) = Rules[call.Node.OpType];
                call.Node.Require(x.Length >= arity && x.Length <= Limits.ExpressionDepth, $"cannot take {x.Length} inputs");
                return body(x);
        }
    }
}
