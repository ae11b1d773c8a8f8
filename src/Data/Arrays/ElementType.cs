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
            var part = new ElementType(ElementKind.Real, Size / 2, IsBigEndian);
            return part.Number(element[part.Size..]) == 0 ? part.Number(element[..part.Size]) : double.NaN;
        }

        // A long double is x87's 80 bits with padding, or IEEE's 128, and the file does not say which. Only x87 stores the leading 1.
        UInt128 bits = IsBigEndian ? BinaryPrimitives.ReadUInt128BigEndian(element) : BinaryPrimitives.ReadUInt128LittleEndian(element);
        const int Bias = 16383, Reach = 1100;
        int x87 = (ushort)(bits >> 64), ieee = (ushort)(bits >> 112);
        bool isIeee = Math.Abs((ieee & 0x7FFF) - Bias) < Reach && ((long)bits >= 0 || Math.Abs((x87 & 0x7FFF) - Bias) >= Reach);
        (int head, ulong digits) = isIeee ? (ieee, (ulong)(bits >> 49) | (1UL << 63)) : (x87, (ulong)bits);
        return Math.ScaleB(head >> 15 == 0 ? digits : -(double)digits, (head & 0x7FFF) - Bias - 63);
    }
}
