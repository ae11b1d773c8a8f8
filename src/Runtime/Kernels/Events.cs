using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>Turns spikes, which are kept as bits, into lists and back into numbers. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class Events
{
    /// <summary>
    /// Appends first + stride * i to a list for each set bit i, and returns the new length. It may write 16 entries past the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Append(ulong bits, int first, int stride, Cursor<int> list, int length)
    {
        if (!Avx512Vbmi2.IsSupported)
        {
            for (; bits != 0; bits &= bits - 1)
                list[length++] = first + (stride * BitOperations.TrailingZeroCount(bits));
            return length;
        }

        // No branch depends on where the spikes are, unless there are more than 16.
        Vector512<byte> lanes = Vector512.Create(0x8040201008040201).AsByte();
        Vector512<byte> spread = Avx512BW.Shuffle(Vector512.Create(bits).AsByte(), Vector512.Create(
            0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303, 0x0404040404040404, 0x0505050505050505, 0x0606060606060606, 0x0707070707070707).AsByte());
        Vector512<byte> places = Avx512Vbmi2.Compress(Vector512<byte>.Zero, Vector512.Equals(spread & lanes, lanes), Vector512<byte>.Indices);
        int end = length + BitOperations.PopCount(bits);
        do
        {
            ((Avx512F.ConvertToVector512Int32(places.GetLower().GetLower()) * stride) + Vector512.Create(first)).Store(list.Address + length);
            places = Avx512F.AlignRight32(places.AsInt32(), places.AsInt32(), 4).AsByte();
            length += 16;
        }
        while (length < end);
        return end;
    }

    /// <summary>Lists the set bits of some words, as <see cref="Append"/> does for one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int List(Cursor<ulong> bits, int words, int stride, Cursor<int> list, int length)
    {
        for (int word = 0; word < words; word++)
            length = Append(bits[word], word * 64 * stride, stride, list, length);
        return length;
    }

    /// <summary>The 64 bits from a bit on, which is a multiple of 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Word(Cursor<ulong> bits, nint bit) => Unsafe.ReadUnaligned<ulong>((byte*)bits.Address + (bit >> 3));

    /// <summary>Sets a bit for each of <paramref name="count"/> values that is not zero, and clears the rest of the last word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(Cursor<float> values, int count, Cursor<ulong> bits)
    {
        bits[(count - 1) / 64] = 0;
        for (int i = 0; WideLanes.IsSupported && i < count; i += Wide.Count)
            WideLanes.Store(~Vector512.Equals(Wide.Load(values.Address + i), Vector512<float>.Zero), bits, i);
        for (int i = 0; !WideLanes.IsSupported && i < count; i += Portable.Count)
            PortableLanes.Store(~Vector.Equals<float>(Portable.Load(values.Address + i), Vector<float>.Zero), bits, i);
    }

    /// <summary>Writes spikes as zeros and ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Expand(Cursor<ulong> bits, int count, Cursor<float> values)
    {
        for (int i = 0; WideLanes.IsSupported && i < count; i += Wide.Count)
            Wide.Store(WideLanes.Spikes(bits, i) & Vector512<float>.One, values.Address + i);
        for (int i = 0; !WideLanes.IsSupported && i < count; i += Portable.Count)
            Portable.Store(PortableLanes.Spikes(bits, i) & Vector<float>.One, values.Address + i);
    }

    /// <summary>
    /// Sorts the spikes of 64 neighbouring inputs by input. Row r has their bits at bit <c>rows[r]</c>; input i gets a bit for each
    /// row, in as many words as the result says, from word <c>i * that</c> of <paramref name="columns"/> on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static int Transpose(Cursor<ulong> bits, Cursor<nint> rows, int count, Cursor<ulong> columns)
    {
        int words = (count + 63) / 64, lanes = Vector<ulong>.Count;
        Vector<ulong>* block = stackalloc Vector<ulong>[64];
        for (int word = 0; word < words; word += lanes)
        {
            // Each lane holds a 64 x 64 square of its own, whose halves, quarters and so on swap places.
            int used = Math.Min(count - (word * 64), lanes * 64);
            if (used < lanes * 64)
                new Span<Vector<ulong>>(block, 64).Clear();
            for (int r = 0; r < used; r++)
                ((ulong*)block)[((r & 63) * lanes) + (r >> 6)] = Word(bits, rows[(word * 64) + r]);
            SwapQuarters(block, 32, 0x00000000FFFFFFFF, 0x0000FFFF0000FFFF);
            SwapQuarters(block, 8, 0x00FF00FF00FF00FF, 0x0F0F0F0F0F0F0F0F);
            SwapQuarters(block, 2, 0x3333333333333333, 0x5555555555555555);
            for (int lane = 0; lane * 64 < used; lane++)
            {
                for (int i = 0; i < 64; i++)
                    columns[(i * words) + word + lane] = ((ulong*)block)[(i * lanes) + lane];
            }
        }

        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Bit(Cursor<ulong> bits, nint bit) => (int)(bits[bit >> 6] >> (int)bit) & 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static long Count(Cursor<ulong> bits, long words)
    {
        long count = 0;
        for (nint word = 0; word < words; word++)
            count += BitOperations.PopCount(bits[word]);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SwapQuarters(Vector<ulong>* block, int span, ulong outer, ulong inner)
    {
        int half = span / 2;
        for (int i = 0; i < 64; i = (i + span + half + 1) & ~(span + half))
        {
            Vector<ulong> a = block[i], b = block[i + half], c = block[i + span], d = block[i + span + half];
            Vector<ulong> ac = ((a >>> span) ^ c) & new Vector<ulong>(outer), bd = ((b >>> span) ^ d) & new Vector<ulong>(outer);
            (a, b, c, d) = (a ^ (ac << span), b ^ (bd << span), c ^ ac, d ^ bd);
            Vector<ulong> ab = ((a >>> half) ^ b) & new Vector<ulong>(inner), cd = ((c >>> half) ^ d) & new Vector<ulong>(inner);
            (block[i], block[i + half], block[i + span], block[i + span + half]) = (a ^ (ab << half), b ^ ab, c ^ (cd << half), d ^ cd);
        }
    }
}
