using System.Runtime.InteropServices;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Decodes stored tensors. The shape is checked against the stored values before anything is allocated.</summary>
internal static class TensorReader
{
    public static ConstantTensor Read(TensorProto tensor)
    {
        int size = Size(tensor);
        double[] values = tensor.HasRawData ? FromBytes(tensor, tensor.RawData.Span, size) : FromFields(tensor, size);
        if (values.Length != size)
            throw Fault(tensor, $"has the shape {Dims.Format(tensor.Dims)}, but holds {values.Length} values");
        return new ConstantTensor(tensor.DataType, [.. tensor.Dims.Select(length => (int)length)], values);
    }

    public static long ByteLength(TensorProto tensor) => (((long)Size(tensor) * Bits(tensor)) + 7) / 8;

    private static int Size(TensorProto tensor) => Dims.SizeWithin(tensor.Dims, Limits.TensorElements)
        ?? throw Fault(tensor, $"claims the shape {Dims.Format(tensor.Dims)}, outside the limit of {Limits.TensorElements} values");

    private static int Bits(TensorProto tensor) => tensor.DataType switch
    {
        ElementType.Int4 or ElementType.Uint4 => 4,
        ElementType.Int8 or ElementType.Uint8 or ElementType.Bool => 8,
        ElementType.Int16 or ElementType.Uint16 or ElementType.Float16 or ElementType.Bfloat16 => 16,
        ElementType.Int32 or ElementType.Uint32 or ElementType.Float => 32,
        ElementType.Int64 or ElementType.Uint64 or ElementType.Double => 64,
        _ => throw Fault(tensor, $"has an element type that is not a float of 16 bits or more, or an integer"),
    };

    private static double[] FromBytes(TensorProto tensor, ReadOnlySpan<byte> bytes, int size)
    {
        if (bytes.Length != ByteLength(tensor))
            throw Fault(
                tensor, $"has the shape {Dims.Format(tensor.Dims)}, which takes {ByteLength(tensor)} bytes, but holds {bytes.Length}");
        return tensor.DataType switch
        {
            ElementType.Float => Widen<float>(bytes, value => value),
            ElementType.Double => Widen<double>(bytes, value => value),
            ElementType.Float16 or ElementType.Bfloat16 => Widen<ushort>(bytes, bits => ShortFloat(tensor.DataType, bits)),
            ElementType.Int8 => Widen<sbyte>(bytes, value => value),
            ElementType.Int16 => Widen<short>(bytes, value => value),
            ElementType.Int32 => Widen<int>(bytes, value => value),
            ElementType.Int64 => Widen<long>(bytes, value => value),
            ElementType.Uint16 => Widen<ushort>(bytes, value => value),
            ElementType.Uint32 => Widen<uint>(bytes, value => value),
            ElementType.Uint64 => Widen<ulong>(bytes, value => value),
            ElementType.Int4 or ElementType.Uint4 => Nibbles(bytes.ToArray(), size, tensor.DataType == ElementType.Int4),
            _ => Widen<byte>(bytes, value => value),
        };
    }

    private static double[] FromFields(TensorProto tensor, int size) => tensor.DataType switch
    {
        _ when Bits(tensor) == 4 => FromBytes(tensor, [.. tensor.Int32Data.Select(pair => (byte)pair)], size),
        ElementType.Float => [.. tensor.FloatData],
        ElementType.Double => [.. tensor.DoubleData],
        ElementType.Int64 => [.. tensor.Int64Data],
        ElementType.Uint32 or ElementType.Uint64 => [.. tensor.Uint64Data],
        ElementType.Float16 or ElementType.Bfloat16 => [.. tensor.Int32Data.Select(bits => ShortFloat(tensor.DataType, (ushort)bits))],
        _ => [.. tensor.Int32Data],
    };

    private static double[] Widen<T>(ReadOnlySpan<byte> bytes, Func<T, double> widen)
        where T : struct
    {
        ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
        double[] values = new double[stored.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = widen(stored[i]);
        return values;
    }

    private static double ShortFloat(ElementType type, ushort bits) =>
        type == ElementType.Float16 ? (double)BitConverter.UInt16BitsToHalf(bits) : BitConverter.Int32BitsToSingle(bits << 16);

    private static double[] Nibbles(byte[] bytes, int size, bool isSigned) =>
        [.. Enumerable.Range(0, size).Select(i => (bytes[i / 2] >> (4 * (i % 2))) & 15)
            .Select(bits => isSigned && bits > 7 ? bits - 16 : bits)];

    private static CompileException Fault(TensorProto tensor, FormattableString reason) =>
        Catalog.BadOnnxTensor.With(tensor.Name, FormattableString.Invariant(reason)).ToException();
}
