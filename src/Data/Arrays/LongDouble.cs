using System.Buffers.Binary;

namespace SnnCompiler.Data;

/// <summary>
/// NumPy's long double: x87's extended 80 bits with any bytes as padding, or IEEE's quadruple 128. A file does not say which.
/// </summary>
internal static class LongDouble
{
    private const int Bytes = 16, Bias = 16383, ExponentMask = 0x7FFF;

    public static UInt128 Bits(ReadOnlySpan<byte> element, bool isBigEndian) =>
        isBigEndian ? BinaryPrimitives.ReadUInt128BigEndian(element) : BinaryPrimitives.ReadUInt128LittleEndian(element);

    /// <summary>
    /// Only x87 stores the leading 1, which it has wherever the exponent is not 0. In a quadruple, those places are late digits.
    /// </summary>
    public static bool AreExtended(NdArray array)
    {
        byte[] scratch = new byte[Bytes];
        bool hasNumber = false;
        for (long offset = 0; offset < array.Bytes.Length; offset += Bytes)
        {
            UInt128 bits = Bits(array.Bytes.Read(offset, scratch), array.Type.IsBigEndian);
            bool leads = (long)bits < 0;
            if (leads != (((int)(bits >> 64) & ExponentMask) != 0))
                return false;
            hasNumber |= leads;
        }

        return hasNumber;
    }

    public static double Value(UInt128 bits, bool isQuadruple)
    {
        // The head is the sign and the exponent. The digits are the first 64 bits of the significand, with its leading 1.
        int head = (ushort)(bits >> (isQuadruple ? 112 : 64));
        ulong digits = isQuadruple ? (ulong)(bits >> 49) | (1UL << 63) : (ulong)bits;
        return Math.ScaleB(head > ExponentMask ? -(double)digits : digits, (head & ExponentMask) - Bias - 63);
    }
}
