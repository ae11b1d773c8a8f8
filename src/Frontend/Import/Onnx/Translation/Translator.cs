using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Adds the IR for ONNX nodes to a graph. This file has the table of operators; each other part has one family of them.</summary>
internal sealed partial class Translator(ModelBuilder builder, int batch)
{
    private static readonly Dictionary<string, Rule> Rules =
        new[] { LinearRules, PoolRules, MovementRules, ArithmeticRules, ActivationRules, QuantizedRules }
            .SelectMany(family => family).ToDictionary(rule => rule.Operator);

    /// <summary>The operators that may take values which depend on the data.</summary>
    public static IEnumerable<string> Operators => Rules.Keys;

    public long WeightCount { get; private set; }

    /// <summary>
    /// Whether there is a rule for the node, which may still refuse its form. Unknown inputs get the benefit of the doubt.
    /// </summary>
    public static bool Supports(Call call) =>
        Rules.ContainsKey(call.Node.Operator()) || (ConstantFolder.Operators.Contains(call.Node.Operator())
            && (ConstantFolder.ReadsOnlyShape(call.Node) || !call.Inputs.OfType<View>().Any()));

    /// <summary>The node's results: constants where they can be folded, and views otherwise.</summary>
    public IReadOnlyList<OnnxValue> Translate(Call call)
    {
        if (ConstantFolder.Fold(call) is { } folded)
            return folded;
        if (!Rules.TryGetValue(call.Node.Operator(), out Rule? rule))
            throw Remedies.Unsupported([call.Node]).ToException();
        return rule.Apply(this, rule.TakesCoded ? call : call with { Inputs = [.. call.Inputs.Select(Stored)] });
    }

    /// <summary>A node that holds the view's elements in ONNX's order.</summary>
    public Node Materialize(View view, Shape? shape = null)
    {
        Node node = view.Node;
        if (view.Pending is { } pending)
            node = builder.AddFresh($"{node.Name}.transposed", new Op.Transpose(pending.Axes), Reshape(node, pending.Source));
        return Reshape(node, shape ?? view.NaturalShape);
    }

    private static Rule On(string name, Func<Translator, Call, OnnxValue> apply, bool takesCoded = false) =>
        new(name, (translator, call) => [apply(translator, call)], takesCoded);

    private static View Data(Call call, int input = 0) => call[input] as View
        ?? throw call.Unsupported($"where input {input + 1} is a constant", "Compute the constant before the export, and store the result");

    private Node Reshape(Node node, Shape shape)
    {
        if (node.Shape != shape && node.Op is Op.Reshape)
            node = builder[node.Operands[0]];
        string name = $"{node.Name}.{(shape.Count == 1 ? "flat" : "shaped")}";
        return node.Shape == shape ? node : builder.AddFresh(name, new Op.Reshape(shape), node);
    }

    private Node Parameter(string name, Shape shape, float[] values)
    {
        Limits.Check("the number of weights", WeightCount += values.Length, 0, Limits.TensorElements);
        return values.All(float.IsFinite)
            ? builder.Stored(name, shape, values)
            : throw Catalog.BadWeights.With(name, "has values that are not finite").ToException();
    }

    /// <param name="Operator">The name, with its domain.</param>
    /// <param name="Apply">Gives the results.</param>
    /// <param name="TakesCoded">Whether the rule is right on the real numbers behind a quantised tensor. Others get the stored
    /// integers.</param>
    private sealed record Rule(string Operator, Func<Translator, Call, IReadOnlyList<OnnxValue>> Apply, bool TakesCoded = false);
}
