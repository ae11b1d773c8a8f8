using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace SnnCompiler.Runtime;

/// <summary>A running CRC-32C, which finds damage and accidental change.</summary>
internal sealed class Checksum
{
    public uint Value { get; private set; } = uint.MaxValue;

    public Checksum Add(string text)
    {
        Value = Encoding.UTF8.GetBytes(text).Aggregate(Value, BitOperations.Crc32C);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Checksum Add(ReadOnlySpan<float> values)
    {
        uint sum = Value;
        foreach (ulong pair in MemoryMarshal.Cast<float, ulong>(values))
            sum = BitOperations.Crc32C(sum, pair);
        Value = values.Length % 2 == 0 ? sum : BitOperations.Crc32C(sum, BitConverter.SingleToUInt32Bits(values[^1]));
        return this;
    }

    public override string ToString() => Value.ToString("x8", null);
}
