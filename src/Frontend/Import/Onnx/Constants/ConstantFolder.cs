using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>Computes the nodes whose results do not depend on the data: weights in the making, and shape arithmetic.</summary>
internal static class ConstantFolder
{
    private static readonly Dictionary<string, Func<Call, ConstantTensor>> Rules = new(
    [
        new("Constant", Literal),
        new("ConstantOfShape", Filled),
        new("Shape", ShapeOf),
        new("Size", call => ConstantTensor.Scalar(Dims.Size(call[0].Dims), ElementType.Int64)),
        new("Range", Range),
        new("Transpose", call => call.Constant(0).Transposed(ShapeRules.Permutation(call))),
        new("Expand", call => call.Constant(0).BroadcastTo(call.Broadcast([call[0].Dims, call.Constant(1).ToInts()]))),
        new("Tile", Tile),
        new("Slice", call => Part(call.Constant(0), ShapeRules.Slice(call))),
        new("Gather", Gather),
        new("Concat", Concat),
        new("DequantizeLinear", call => Quantization.Of(call, 1).Dequantize(call.Constant(0))),
        new("QuantizeLinear", call => Quantization.Of(call, 1).Quantize(call.Constant(0))),
        .. ShapeRules.Reshapes.Select(name => KeyValuePair.Create(name, Reshaped)),
        .. ConstantArithmetic.Rules,
    ]);

    public static IEnumerable<string> Operators => Rules.Keys.Append("Split");

    /// <summary>Whether the operator looks only at the shape of its input, and so folds whatever that holds.</summary>
    public static bool ReadsOnlyShape(NodeProto node) => node.Operator() is "Shape" or "Size";

    /// <summary>The node's results, or null if they depend on the data or the operator is not one of <see cref="Operators"/>.</summary>
    public static IReadOnlyList<ConstantTensor>? Fold(Call call)
    {
        string name = call.Node.Operator();
        IEnumerable<OnnxValue?> read = ReadsOnlyShape(call.Node) ? [] : name == "CastLike" ? call.Inputs.Take(1) : call.Inputs;
        return read.Any(input => input is not (null or ConstantTensor)) ? null
            : name == "Split" ? [.. ShapeRules.Split(call).Select(ranges => Part(call.Constant(0), ranges))]
            : Rules.TryGetValue(name, out Func<Call, ConstantTensor>? rule) ? [rule(call)]
            : null;
    }

    private static ConstantTensor Reshaped(Call call) => call.Constant(0) with { Dims = ShapeRules.Reshaped(call) };

    private static ConstantTensor Literal(Call call) => call.Node.Attribute.FirstOrDefault() switch
    {
        { Name: "value", T: { } tensor } => TensorReader.Read(tensor),
        { Name: "value_float" } given => ConstantTensor.Scalar(given.F),
        { Name: "value_int" } given => ConstantTensor.Scalar(given.I, ElementType.Int64),
        { Name: "value_floats" } given => new(ElementType.Float, [given.Floats.Count], [.. given.Floats]),
        { Name: "value_ints" } given => new(ElementType.Int64, [given.Ints.Count], [.. given.Ints]),
        _ => throw call.Unsupported($"with sparse or text values", "Store the values as a dense tensor"),
    };

    private static ConstantTensor Filled(Call call)
    {
        ConstantTensor value = call.Node.Find("value")?.T is { } tensor ? TensorReader.Read(tensor) : ConstantTensor.Scalar(0);
        call.Node.Require(value.Values.Length == 1, $"fills with {value.Values.Length} values instead of one");
        return (value with { Dims = [] }).BroadcastTo(call.Sized(call.Constant(0).ToInts()));
    }

    private static ConstantTensor ShapeOf(Call call)
    {
        int rank = call[0].Rank;
        int Bound(int axis) => axis < 0 ? Math.Max(0, axis + rank) : axis;
        return ConstantTensor.Of([.. call[0].Dims.Take(Bound(call.Node.Int("end", rank))).Skip(Bound(call.Node.Int("start", 0)))]);
    }

    private static ConstantTensor Range(Call call)
    {
        double start = call.Number("start", 0, 0), step = call.Number("delta", 2, 1);
        int[] dims = call.Sized([Math.Max(0, int.CreateSaturating(Math.Ceiling((call.Number("limit", 1, 0) - start) / step)))]);
        return new(call.Constant(0).Type, dims, [.. Enumerable.Range(0, dims[0]).Select(i => start + (i * step))]);
    }

    private static ConstantTensor Tile(Call call)
    {
        ConstantTensor x = call.Constant(0);
        int[] repeats = call.Constant(1).ToInts();
        call.Node.Require(repeats.Length == x.Rank, $"has {repeats.Length} repeats for {x.Rank} axes");
        int[] unfolded = call.Sized(repeats.Zip(x.Dims).SelectMany(axis => new[] { axis.First, axis.Second }));
        int[] places = Dims.Walk(unfolded, [.. Dims.Strides(x.Dims).SelectMany(stride => new[] { 0, stride })]);
        return x.Take([.. repeats.Zip(x.Dims, (count, length) => count * length)], places);
    }

    private static ConstantTensor Part(ConstantTensor x, AxisRange[] ranges)
    {
        int[] dims = [.. ranges.Select(range => range.Count)], strides = Dims.Strides(x.Dims);
        int start = ranges.Zip(strides, (range, stride) => range.Start * stride).Sum();
        return x.Take(dims, Dims.Walk(dims, [.. ranges.Zip(strides, (range, stride) => range.Step * stride)], start));
    }

    private static ConstantTensor Gather(Call call)
    {
        ConstantTensor x = call.Constant(0), indices = call.Constant(1);
        int axis = call.Node.Axis(call.Node.Int("axis", 0), x.Rank), length = x.Dims[axis], inner = Dims.Size(x.Dims.Skip(axis + 1));
        int[] dims = call.Sized([.. x.Dims.Take(axis), .. indices.Dims, .. x.Dims.Skip(axis + 1)]), picks = indices.ToInts();
        call.Node.Require(picks.All(pick => pick >= -length && pick < length), $"reads past an axis of {length} elements");
        IEnumerable<int> places =
            from outer in Enumerable.Range(0, Dims.Size(x.Dims.Take(axis)))
            from pick in picks
            from place in Enumerable.Range(((outer * length) + ((pick + length) % length)) * inner, inner)
            select place;
        return x.Take(dims, [.. places]);
    }

    private static ConstantTensor Concat(Call call)
    {
        (int axis, int[] dims) = ShapeRules.Concat(call);
        IEnumerable<double> values =
            from outer in Enumerable.Range(0, Dims.Size(dims.Take(axis)))
            from part in call.Inputs.OfType<ConstantTensor>()
            let block = Dims.Size(part.Dims.Skip(axis))
            from value in new ArraySegment<double>(part.Values, outer * block, block)
            select value;
        return new(call.Constant(0).Type, dims, [.. values]);
    }
}
