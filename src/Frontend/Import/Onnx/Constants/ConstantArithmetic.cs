using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

using Rule = KeyValuePair<string, Func<Call, ConstantTensor>>;

/// <summary>Arithmetic on constants. Each result is rounded to its element type, as a runtime would have it.</summary>
internal static class ConstantArithmetic
{
    public static IEnumerable<Rule> Rules =>
    [
        new("Cast", call => Cast(call.Constant(0), (ElementType)call.Node.Int("to", 0))),
        new("CastLike", call => Cast(call.Constant(0), (call[1] as ConstantTensor)?.Type ?? ElementType.Float)),
        new("Clip", Clip),
        new("Where", Where),
        new("Mod", call => Combine(call, call.Node.Int("fmod", 0) == 1 ? (a, b) => a % b : (a, b) => a - (b * Math.Floor(a / b)))),
        Unary("Neg", a => -a),
        Unary("Abs", Math.Abs),
        Unary("Sign", a => a == 0 ? 0 : Math.CopySign(1, a)),
        Unary("Sqrt", Math.Sqrt),
        Unary("Reciprocal", a => 1 / a),
        Unary("Exp", Math.Exp),
        Unary("Log", Math.Log),
        Unary("Floor", Math.Floor),
        Unary("Ceil", Math.Ceiling),
        Unary("Round", Math.Round),
        Unary("Relu", a => Math.Max(a, 0)),
        Unary("Tanh", Math.Tanh),
        Unary("Sigmoid", a => 1 / (1 + Math.Exp(-a))),
        Unary("Not", a => a == 0 ? 1 : 0),
        Binary("Add", (a, b) => a + b),
        Binary("Sum", (a, b) => a + b),
        Binary("Sub", (a, b) => a - b),
        Binary("Mul", (a, b) => a * b),
        Binary("Div", (a, b) => a / b),
        Binary("Pow", Math.Pow),
        Binary("Min", Math.Min),
        Binary("Max", Math.Max),
        Test("Equal", (a, b) => a == b),
        Test("Greater", (a, b) => a > b),
        Test("GreaterOrEqual", (a, b) => a >= b),
        Test("Less", (a, b) => a < b),
        Test("LessOrEqual", (a, b) => a <= b),
        Test("And", (a, b) => a != 0 && b != 0),
        Test("Or", (a, b) => a != 0 || b != 0),
        Reduce("ReduceProd", values => values.Aggregate(1.0, (product, value) => product * value)),
        Reduce("ReduceSum", values => values.Sum()),
        Reduce("ReduceMean", values => values.Sum() / values.Count),
        Reduce("ReduceL2", values => Math.Sqrt(values.Sum(value => value * value))),
    ];

    private static ConstantTensor Cast(ConstantTensor x, ElementType type) => (x with { Type = type }).Map(type switch
    {
        ElementType.Double => value => value,
        ElementType.Float or ElementType.Bfloat16 => value => (float)value,
        ElementType.Float16 => value => (double)(Half)value,
        ElementType.Bool => value => value == 0 ? 0 : 1,
        _ => Math.Truncate,
    });

    private static Rule Unary(string name, Func<double, double> apply) =>
        new(name, call => Cast(call.Constant(0).Map(apply), call.Constant(0).Type));

    private static Rule Binary(string name, Func<double, double, double> apply) => new(name, call => Combine(call, apply));

    private static Rule Test(string name, Func<double, double, bool> holds) =>
        new(name, call => Combine(call, (a, b) => holds(a, b) ? 1 : 0) with { Type = ElementType.Bool });

    private static Rule Reduce(string name, Func<ArraySegment<double>, double> reduce) => new(name, call =>
    {
        ConstantTensor x = call.Constant(0);
        (int[] axes, int[] dims) = ShapeRules.Reduction(call);
        double[] grouped = x.Transposed([.. Enumerable.Range(0, x.Rank).Except(axes), .. axes]).Values;
        int group = Dims.Size(Dims.Pick(x.Dims, axes));
        double[] values = [.. Enumerable.Range(0, Dims.Size(dims)).Select(i => reduce(new(grouped, i * group, group)))];
        return Cast(new ConstantTensor(x.Type, dims, values), x.Type);
    });

    private static IEnumerable<ConstantTensor> Broadcast(Call call)
    {
        IReadOnlyList<OnnxValue> inputs = ShapeRules.Aligned(call);
        int[] dims = call.Broadcast(inputs.Select(input => input.Dims));
        return inputs.Cast<ConstantTensor>().Select(input => input.BroadcastTo(dims));
    }

    private static ConstantTensor Combine(Call call, Func<double, double, double> apply) =>
        Broadcast(call).Aggregate((a, b) => Cast(a with { Values = [.. a.Values.Zip(b.Values, apply)] }, a.Type));

    private static ConstantTensor Clip(Call call)
    {
        double low = call.Number("min", 1, float.NegativeInfinity), high = call.Number("max", 2, float.PositiveInfinity);
        return call.Constant(0).Map(value => Math.Min(Math.Max(value, low), high));
    }

    private static ConstantTensor Where(Call call) => Broadcast(call).Take(4).ToArray() is [var condition, var then, var otherwise]
        ? then with { Values = [.. condition.Values.Select((holds, i) => (holds != 0 ? then : otherwise).Values[i])] }
        : throw call.Node.Malformed($"needs three inputs");
}
