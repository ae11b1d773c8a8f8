using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// How a quantised tensor stands for real numbers: (stored - zero point) * scale, for all of it, along an axis, or in blocks.
/// </summary>
internal sealed record Quantization(NodeProto Node, ConstantTensor Scale, ConstantTensor Zero, int Axis)
{
    /// <summary>The least and the greatest stored value.</summary>
    public (int Low, int High) Range => Zero.Type switch
    {
        ElementType.Uint4 => (0, 15),
        ElementType.Int4 => (-8, 7),
        ElementType.Uint8 => (byte.MinValue, byte.MaxValue),
        ElementType.Int8 => (sbyte.MinValue, sbyte.MaxValue),
        ElementType.Uint16 => (ushort.MinValue, ushort.MaxValue),
        ElementType.Int16 => (short.MinValue, short.MaxValue),
        _ => (int.MinValue, int.MaxValue),
    };

    /// <summary>Reads the scale at input <paramref name="scale"/>, and the zero point after it.</summary>
    public static Quantization Of(Call call, int scale, int? axis = null)
    {
        var type = (ElementType)call.Node.Int("output_dtype", 0);
        ConstantTensor zero = call.Optional(scale + 1)
            ?? ConstantTensor.Scalar(0, type == ElementType.Undefined ? ElementType.Uint8 : type);
        return new Quantization(call.Node, call.Constant(scale), zero, axis ?? call.Node.Int("axis", 1));
    }

    public ConstantTensor Dequantize(ConstantTensor x) =>
        Apply(x, ElementType.Float, (value, scale, zero) => (float)((value - zero) * scale));

    public ConstantTensor Quantize(ConstantTensor x) =>
        Apply(x, Zero.Type, (value, scale, zero) => Math.Clamp(Math.Round((float)(value / scale)) + zero, Range.Low, Range.High));

    private ConstantTensor Apply(ConstantTensor x, ElementType type, Func<double, double, double, double> apply)
    {
        Func<int, double> scale = Spread(Scale, x), zero = Spread(Zero, x);
        return new ConstantTensor(type, x.Dims, [.. x.Values.Select((value, i) => apply(value, scale(i), zero(i)))]);
    }

    /// <summary>The value of a scale or zero point for each element of <paramref name="x"/>.</summary>
    private Func<int, double> Spread(ConstantTensor given, ConstantTensor x)
    {
        if (given.Values is [double only])
            return _ => only;
        int axis = Node.Axis(Axis, x.Rank), length = x.Dims[axis], inner = Dims.Size(x.Dims.Skip(axis + 1));
        int block = Node.Int("block_size", 0);
        int blocks = block > 0 ? (int)(((long)length + block - 1) / block) : 0;
        bool fits = block > 0 ? given.Dims.SequenceEqual(Dims.With(x.Dims, axis, blocks)) : given.Values.Length == length;
        Node.Require(fits, $"has scales or zero points of shape {Dims.Format(given.Dims)} for a tensor of {Dims.Format(x.Dims)}");
        return block > 0
            ? i => given.Values[(((i / inner / length * blocks) + (i / inner % length / block)) * inner) + (i % inner)]
            : i => given.Values[i / inner % length];
    }
}
