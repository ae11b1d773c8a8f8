using SnnCompiler.IR;
using SnnCompiler.Passes;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.Frontend.Import;

// Functions of one value. However an exporter spells one out, it ends up as one Map, which becomes one layer of neurons.
internal sealed partial class Translator
{
    private const int LongestChain = 12, LargestExpression = 200;

    private readonly HashSet<string> nonNegative = [];

    private static Rule[] ActivationRules =>
    [
        On("Relu", (t, call) => t.Clip(Data(call), 0, float.MaxValue)),
        On("Clip", (t, call) => t.Clip(Data(call), call.Number("min", 1, float.MinValue), call.Number("max", 2, float.MaxValue))),
        On("PRelu", (t, call) => t.PRelu(call)),
        On("Pow", (t, call) => t.Power(call)),
        Function("LeakyRelu", (a, call) => Leaky(a, call.Node.Float("alpha", 0.01f))),
        Function("Elu", (a, call) => Elu(a, call.Node.Float("alpha", 1))),
        Function("Selu", (a, call) => call.Node.Float("gamma", 1.050701f) * Elu(a, call.Node.Float("alpha", 1.6732632f))),
        Function("Tanh", (a, _) => Tanh(a)),
        Function("Sigmoid", (a, _) => 0.5f + (0.5f * Tanh(0.5f * a))),
        Function("HardSigmoid", (a, call) => Min(Max((call.Node.Float("alpha", 0.2f) * a) + call.Node.Float("beta", 0.5f), 0), 1)),
        Function("HardSwish", (a, _) => a * Min(Max((a / 6) + 0.5f, 0), 1)),
        Function("Softplus", (a, _) => Softplus(a)),
        Function("Softsign", (a, _) => a / (1 + Abs(a))),
        Function("Mish", (a, _) => a * Tanh(Softplus(a))),
        Function("Abs", (a, _) => Abs(a)),
        Function("Erf", (a, _) => Erf(a)),
        Function("Gelu", (a, call) => 0.5f * a * (1 + (call.Node.Text("approximate", "none") == "tanh"
            ? Tanh(MathF.Sqrt(2 / MathF.PI) * (a + (0.044715f * a * a * a)))
            : Erf(a / MathF.Sqrt(2))))),
    ];

    private static Rule Function(string name, Func<Expr, Call, Expr> body) =>
        On(name, (t, call) => t.Apply(Data(call), a => body(a, call)));

    private static Expr Leaky(Expr a, Expr slope) => Max(a, 0) + (slope * Min(a, 0));

    private static Expr Elu(Expr a, float alpha) => Max(a, 0) + (alpha * (Exp(Min(a, 0)) - 1));

    private static Expr Softplus(Expr a) => Max(a, 0) + Log(1 + Exp(-Abs(a)));

    /// <summary>Abramowitz and Stegun's formula 7.1.26, which is right to single precision.</summary>
    private static Expr Erf(Expr a)
    {
        Expr t = 1 / (1 + (0.3275911f * Abs(a)));
        Expr tail =
            new[] { 1.0614054f, -1.453152f, 1.4214137f, -0.28449674f, 0.2548296f }.Aggregate((Expr)0, (sum, term) => (sum + term) * t);
        return If(a > 0, 1, -1) * (1 - (tail * Exp(-(a * a))));
    }

    private static int SizeOf(Expr expr) => 1 + expr.Children().Sum(SizeOf);

    private View PRelu(Call call)
    {
        (View x, ConstantTensor slope) = (Data(call), call.Constant(1));
        // Before opset 7 a list of slopes meant one for each channel.
        if (slope.Rank == 1 && x.Rank > 2 && slope.Dims[0] != x.Dims[^1])
            slope = slope with { Dims = [slope.Dims[0], .. x.Dims.Skip(2).Select(_ => 1)] };
        return WithConstants(call, x, v => Leaky(v[0], v[1]), slope);
    }

    private View Power(Call call) => call.Constant(1).Values is [(1 or 2 or 3 or 4) and double power]
        ? Apply(Data(call), a => Enumerable.Repeat(a, (int)power).Aggregate((product, factor) => product * factor))
        : throw call.Unsupported($"unless the exponent is 1, 2, 3 or 4", "Use an activation such as ReLU instead");

    private View Clip(View x, float low, float high)
    {
        bool hasLow = low > float.MinValue && !(low <= 0 && IsNonNegative(x.Node));
        return Apply(x, a => hasLow ? Max(a, low) : a, a => high < float.MaxValue ? Min(a, high) : a);
    }

    /// <summary>Applies functions in turn. One activation straight after another joins it.</summary>
    private View Apply(View x, params Func<Expr, Expr>[] functions)
    {
        Expr Body(Expr a) => functions.Aggregate(a, (value, function) => function(value)).Simplify();
        if (Body(Var("a")) is Variable)
            return x;
        bool joins = !Body(Var("a")).IsAffineIn("a") && Activation.Of(x.Node, name => builder[name]) is not null;
        (Node source, Expr inner) = Chain(x.Node).Take(joins ? 2 : 1).Last();
        return Mapped(x, source, Body(inner));
    }

    /// <summary>One function for two that stem from the same value, as in x * sigmoid(x); or null if they do not.</summary>
    private View? Compose(View x, View y, Func<Expr, Expr, Expr> body) =>
        Chain(x.Node).Join(Chain(y.Node), a => a.Source.Name, b => b.Source.Name, (a, b) => Mapped(x, a.Source, body(a.Body, b.Body)))
            .FirstOrDefault();

    /// <summary>The node as an expression of itself, then of its operand, and so on while each step is a function of one value.</summary>
    private IEnumerable<(Node Source, Expr Body)> Chain(Node node)
    {
        Expr body = Var("a");
        for (int length = 0; length < LongestChain && SizeOf(body) < LargestExpression; length++)
        {
            yield return (node, body);
            if (node.Op is not Op.Map { Variables: [string variable] } map)
                yield break;
            (node, body) = (builder[node.Operands[0]], body.Substitute("a", map.Body.Substitute(variable, Var("a"))));
        }
    }

    private View Mapped(View x, Node source, Expr body) => x with { Node = builder.Map(NameFor(body), _ => body, source) };

    private string NameFor(Expr body) => builder.NextName(body.IsAffineIn("a") ? "affine" : "act");

    private bool IsNonNegative(Node node, int depth = 0)
    {
        bool holds = nonNegative.Contains(node.Name) || (node.Op is Op.Pool or Op.Reshape or Op.Transpose or Op.Concat or Op.Slice or Op.Add
            ? depth < LongestChain && node.Operands.All(operand => IsNonNegative(builder[operand], depth + 1))
            : Activation.Of(node, name => builder[name])?.Ceiling is not null);
        if (holds)
            nonNegative.Add(node.Name);
        return holds;
    }
}
