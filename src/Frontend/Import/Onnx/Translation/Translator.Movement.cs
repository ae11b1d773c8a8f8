using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

// Operators that move elements and leave their values alone.
internal sealed partial class Translator
{
    private static Rule[] MovementRules =>
    [
        .. ShapeRules.Reshapes.Select(name =>
            On(name, (t, call) => t.Reshaped(call, Data(call), ShapeRules.Reshaped(call)), takesCoded: true)),
        On("Transpose", (t, call) => t.Transpose(call, Data(call), ShapeRules.Permutation(call)), takesCoded: true),
        On("Cast", (_, call) => Cast(call), takesCoded: true),
        On("CastLike", (_, call) => Data(call)),
        On("Concat", (t, call) => t.Concat(call)),
        On("Slice", (t, call) => t.Slice(call, Data(call), ShapeRules.Slice(call))),
        new("Split", (t, call) => [.. ShapeRules.Split(call).Select(ranges => t.Slice(call, Data(call), ranges))]),
        On("Gather", (t, call) => t.Gather(call)),
    ];

    private static CompileException MixesSamples(Call call) =>
        call.Unsupported(
            $"where it mixes the samples of a batch", "Export the model with a batch of 1, or a free batch, as the first axis");

    private void RequireWithinSample(Call call, IEnumerable<int> axes)
    {
        if (batch > 1 && axes.Contains(0))
            throw MixesSamples(call);
    }

    private View Reshaped(Call call, View x, int[] dims) =>
        dims.FirstOrDefault(1) % batch == 0 ? x with { Dims = dims } : throw MixesSamples(call);

    private View Transpose(Call call, View x, int[] axes)
    {
        RequireWithinSample(call, axes.Skip(1));
        return x.Transposed(axes) ?? Transpose(call, x with { Node = Materialize(x), Pending = null }, axes);
    }

    private static View Cast(Call call)
    {
        View x = Data(call);
        return (ElementType)call.Node.Int("to", 0) switch
        {
            ElementType.Float or ElementType.Double or ElementType.Float16 or ElementType.Bfloat16 => x,
            not ElementType.Bool when x.Coding is not null => x,
            _ => throw call.Unsupported($"to whole numbers", "Keep the data in floats, or quantise it with QuantizeLinear"),
        };
    }

    private View Concat(Call call)
    {
        View[] parts = [.. call.All.Select((_, input) => Data(call, input))];
        int axis = ShapeRules.Concat(call).Axis;
        return AlongAxis(call, parts, axis, Join);
    }

    private View Slice(Call call, View x, AxisRange[] ranges)
    {
        foreach ((int axis, AxisRange range) in ranges.Index())
        {
            if (range.Count == 0 || (range.Step != 1 && range.Count > 1))
                throw call.Unsupported($"with a step other than 1, or an empty result", "Subsample with a strided convolution or pool");
            if (range.Count < x.Dims[axis])
                x = AlongAxis(call, [x], axis, nodes => Channels(nodes[0], range.Start, range.Count));
        }

        return x;
    }

    private View Gather(Call call)
    {
        (View x, ConstantTensor indices) = (Data(call), call.Constant(1));
        int axis = call.Node.Axis(call.Node.Int("axis", 0), x.Rank), length = x.Dims[axis];
        int[] picks = indices.ToInts();
        bool areInside = picks.Length > 0 && picks.All(pick => pick >= -length && pick < length);
        call.Node.Require(areInside, $"reads past an axis of {length} elements");
        View picked = AlongAxis(call, [x], axis, nodes =>
        {
            Node[] parts = [.. picks.Select(pick => Channels(nodes[0], (pick + length) % length, count: 1))];
            return parts.Length == 1 ? parts[0] : Join(parts);
        });
        return Reshaped(call, picked, [.. x.Dims.Take(axis), .. indices.Dims, .. x.Dims.Skip(axis + 1)]);
    }

    private Node Join(Node[] parts) => builder.Add(builder.NextName("concat"), new Op.Concat(), parts);

    private Node Channels(Node x, int start, int count) => builder.Add(builder.NextName("slice"), new Op.Slice(start, count), x);

    /// <summary>Applies an operation on channels along any axis, by bringing that axis to the front and then back.</summary>
    private View AlongAxis(Call call, View[] inputs, int axis, Func<Node[], Node> apply)
    {
        RequireWithinSample(call, [axis]);
        int front = axis > 0 && inputs[0].SampleDims[0] == 1 ? 1 : 0;
        int[] order = [.. Enumerable.Range(0, inputs[0].Rank).OrderBy(other => other < front ? 0 : other == axis ? 1 : 2)];
        View[] moved = [.. inputs.Select(input => Transpose(call, input, order))];
        Node result = apply([.. moved.Select(view => Materialize(view, new Shape(view.SampleDims.Skip(front))))]);
        return Transpose(call, View.Of(result, Dims.With(moved[0].Dims, front, result.Shape.Channels)), Dims.Inverse(order));
    }
}
