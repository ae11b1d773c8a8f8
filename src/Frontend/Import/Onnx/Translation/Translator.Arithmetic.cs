using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

// Elementwise arithmetic. It runs in whatever order the node holds its elements, and constants are laid out to match.
internal sealed partial class Translator
{
    private static Rule[] ArithmeticRules =>
    [
        On("Add", (t, call) => t.Fold(call, (a, b) => a + b)),
        On("Sum", (t, call) => t.Fold(call, (a, b) => a + b)),
        On("Sub", (t, call) => t.Fold(call, (a, b) => a - b)),
        On("Mul", (t, call) => t.Fold(call, (a, b) => a * b)),
        On("Div", (t, call) => t.Fold(call, (a, b) => a / b)),
        On("Max", (t, call) => t.Fold(call, Expr.Max)),
        On("Min", (t, call) => t.Fold(call, Expr.Min)),
        On("Mean", (t, call) => t.Apply(t.Fold(call, (a, b) => a + b), a => a / call.Inputs.Count)),
        On("Neg", (t, call) => t.Apply(Data(call), a => -a)),
        On("BatchNormalization", (t, call) => t.BatchNorm(call)),
        On("ai.onnx.ml.Scaler", (t, call) => t.Scaler(call)),
    ];

    private View Fold(Call call, Func<Expr, Expr, Expr> body)
    {
        OnnxValue[] terms = [.. ShapeRules.Aligned(call)];
        if (terms.Length > 2)
            terms = [.. terms.OrderBy(term => term is ConstantTensor)];
        return terms.Aggregate((a, b) => Combine(call, body, a, b)) as View ?? Data(call);
    }

    private View Combine(Call call, Func<Expr, Expr, Expr> body, OnnxValue a, OnnxValue b) => (a, b) switch
    {
        (View x, View y) => Merge(call, body, x, y),
        (View x, ConstantTensor c) => WithConstants(call, x, v => body(v[0], v[1]), c),
        (ConstantTensor c, View x) => WithConstants(call, x, v => body(v[1], v[0]), c),
        _ => Data(call),
    };

    private View Merge(Call call, Func<Expr, Expr, Expr> body, View x, View y)
    {
        int[] dims = call.Broadcast([x.Dims, y.Dims]);
        bool isSameSize = Dims.Size(dims) == Dims.Size(x.Dims) && Dims.Size(dims) == Dims.Size(y.Dims);
        Expr merged = body(Expr.Var("a"), Expr.Var("b"));
        if (isSameSize && x.HasOrderOf(y) && Compose(x with { Dims = dims }, y, body) is { } composed)
            return composed;
        if (merged is not Expr.Binary { Op: BinaryOp.Add or BinaryOp.Subtract })
            throw call.Unsupported(
                $"between two computed values", "Spikes cannot carry one value gating another: train the network without the gate");
        if (!isSameSize)
            throw call.Unsupported(
                $"where it broadcasts {Dims.Format(y.Dims)} against {Dims.Format(x.Dims)}", "Add values of the same shape");
        if (!x.HasOrderOf(y))
            (x, y) = (View.Of(Materialize(x), x.Dims), View.Of(Materialize(y), y.Dims));
        Op op = merged is Expr.Binary { Op: BinaryOp.Add } ? new Op.Add() : new Op.Map(["a", "b"], merged);
        return x with { Dims = dims, Node = builder.Add(builder.NextName("add"), op, x.Node, Reshape(y.Node, x.Node.Shape)) };
    }

    /// <summary>
    /// An expression of <paramref name="x"/> and then the constants. Each constant is kept in the smallest shape that holds it.
    /// </summary>
    private View WithConstants(Call call, View x, Func<IReadOnlyList<Expr>, Expr> body, params ConstantTensor[] constants)
    {
        int[] dims = call.Broadcast([x.Dims, .. constants.Select(constant => constant.Dims)]);
        if (Dims.Size(dims) != Dims.Size(x.Dims))
            throw call.Unsupported(
                $"where it broadcasts the data from {Dims.Format(x.Dims)} to {Dims.Format(dims)}", "Use a dense layer to widen it");
        x = Reshaped(call, x, dims);

        List<float[]> parameters = [];
        List<Expr> terms = [Expr.Var("a")];
        foreach (float[] values in constants.Select(constant => LaidOut(call, constant, x)))
        {
            if (values.Length > 1)
                parameters.Add(values);
            terms.Add(values.Length == 1 ? values[0] : Expr.Var(((char)('a' + parameters.Count)).ToString()));
        }

        Expr result = body(terms);
        if (parameters.Count == 0)
            return Apply(x, a => result.Substitute("a", a));
        string name = NameFor(result);
        Shape shape = x.Node.Shape;
        IEnumerable<Node> operands = parameters.Select(values =>
            Parameter($"{name}.constant", values.Length == shape.Size ? shape : new Shape(values.Length), values));
        return x with { Node = builder.Map(name, _ => result.Simplify(), [x.Node, .. operands]) };
    }

    /// <summary>A constant as one value, one for each channel of the view's node, or one for each of its elements.</summary>
    private float[] LaidOut(Call call, ConstantTensor constant, View x)
    {
        if (constant.Values.All(value => value.Equals(constant.Values[0])))
            return [(float)constant.Values[0]];
        RequireWithinSample(call, constant.Rank == x.Rank && constant.Dims[0] > 1 ? [0] : []);

        Shape shape = x.Node.Shape;
        float[] values = new float[shape.Size];
        foreach ((int place, int source) in x.Places().Zip(Dims.Broadcasting(constant.Dims, x.SampleDims)))
            values[place] = (float)constant.Values[source];
        return Coefficients.Compact(shape, values).Values;
    }

    private View BatchNorm(Call call)
    {
        if (call.Node.Int("training_mode", 0) == 1)
            throw call.Unsupported($"in training mode", "Export the model in evaluation mode");
        (View x, ConstantTensor gain) = (Data(call), call.Constant(1));
        (double[] offset, double[] mean, double[] variance) = (call.Constant(2).Values, call.Constant(3).Values, call.Constant(4).Values);
        call.Node.Require(
            new[] { offset, mean, variance }.All(values => values.Length == gain.Values.Length), $"has statistics of unequal lengths");

        double epsilon = call.Node.Float("epsilon", 1e-5f);
        int[] dims = [.. gain.Dims, .. Enumerable.Repeat(1, Math.Max(0, x.Rank - 1 - gain.Rank))];
        double[] scale = [.. gain.Values.Select((value, i) => value / Math.Sqrt(variance[i] + epsilon))];
        double[] shift = [.. offset.Select((value, i) => value - (mean[i] * scale[i]))];
        return WithConstants(call, x, v => (v[0] * v[1]) + v[2], new(gain.Type, dims, scale), new(gain.Type, dims, shift));
    }

    private View Scaler(Call call)
    {
        ConstantTensor Listed(string name, float otherwise) => call.Node.Find(name)?.Floats is { Count: > 0 } values
            ? new(ElementType.Float, [values.Count], [.. values])
            : ConstantTensor.Scalar(otherwise);
        return WithConstants(call, Data(call), v => (v[0] - v[1]) * v[2], Listed("offset", 0), Listed("scale", 1));
    }
}
