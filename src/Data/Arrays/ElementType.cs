using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SnnCompiler.Data;

/// <summary>The kinds of element, each with the letter that NumPy gives it.</summary>
internal enum ElementKind
{
    Boolean = 'b',
    Signed = 'i',
    Unsigned = 'u',
    Real = 'f',
    Complex = 'c',
    Utf32 = 'U',
    Utf8 = 'S',
}

/// <summary>How one element of an array is stored, in <paramref name="Size"/> bytes.</summary>
internal readonly record struct ElementType(ElementKind Kind, int Size, bool IsBigEndian = false)
{
    public static ElementType Byte => new(ElementKind.Unsigned, 1);

    public static ElementType Single => new(ElementKind.Real, 4);

    public bool HoldsLongDoubles => (Kind, Size) is (ElementKind.Real, 16) or (ElementKind.Complex, 32);

    /// <summary>Whether long doubles have IEEE's 128 bits, and not x87's 80.</summary>
    public bool IsQuadruple { get; init; }

    public bool IsText => Kind is ElementKind.Utf32 or ElementKind.Utf8;

    public bool IsByte => Kind == ElementKind.Unsigned && Size == 1;

    /// <summary>Converts elements to floats, and divides them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Convert(ReadOnlySpan<byte> bytes, Span<float> values, float divisor)
    {
        if (IsByte)
            Widen(bytes, values, divisor);
        else if (Kind == ElementKind.Real && Size == 4 && !IsBigEndian && divisor == 1)
            MemoryMarshal.Cast<byte, float>(bytes).CopyTo(values);
        else
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = (float)Number(bytes.Slice(i * Size, Size)) / divisor;
        }
    }

    /// <summary>The value of one element. A complex number that is not real has none, and gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Number(ReadOnlySpan<byte> element)
    {
        if (Size > 8 || Kind == ElementKind.Complex)
            return WideNumber(element);
        int spare = 64 - (8 * Size);
        ulong bits = Size switch
        {
            1 => element[0],
            2 => BinaryPrimitives.ReadUInt16LittleEndian(element),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(element),
            _ => BinaryPrimitives.ReadUInt64LittleEndian(element),
        };
        if (IsBigEndian)
            bits = BinaryPrimitives.ReverseEndianness(bits) >> spare;
        return Kind switch
        {
            ElementKind.Boolean => bits == 0 ? 0.0 : 1.0,
            ElementKind.Unsigned => (double)bits,
            ElementKind.Signed => (double)((long)(bits << spare) >> spare),
            _ when Size == 2 => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            _ when Size == 4 => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => BitConverter.UInt64BitsToDouble(bits),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<byte> bytes, Span<float> values, float divisor)
    {
        int i = 0, lanes = Vector<float>.Count;
        for (; i + (4 * lanes) <= bytes.Length; i += 4 * lanes)
        {
            Vector.Widen(new Vector<byte>(bytes[i..]), out Vector<ushort> low, out Vector<ushort> high);
            Store(Vector.WidenLower(low), values[i..], divisor);
            Store(Vector.WidenUpper(low), values[(i + lanes)..], divisor);
            Store(Vector.WidenLower(high), values[(i + (2 * lanes))..], divisor);
            Store(Vector.WidenUpper(high), values[(i + (3 * lanes))..], divisor);
        }

        for (; i < bytes.Length; i++)
            values[i] = bytes[i] / divisor;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Vector<uint> whole, Span<float> target, float divisor) =>
            (Vector.ConvertToSingle(Vector.AsVectorInt32(whole)) / divisor).CopyTo(target);
    }

    private double WideNumber(ReadOnlySpan<byte> element)
    {
        if (Kind == ElementKind.Complex)
        {
            ElementType part = this with { Kind = ElementKind.Real, Size = Size / 2 };
            return part.Number(element[part.Size..]) == 0 ? part.Number(element[..part.Size]) : double.NaN;
        }

        return LongDouble.Value(LongDouble.Bits(element, IsBigEndian), IsQuadruple);
    }
}
