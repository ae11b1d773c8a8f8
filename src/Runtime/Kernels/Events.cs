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

    /// <summary>
    /// Sorts events by input. Row r has its bits from bit <c>rows[r]</c> on. For each input from <paramref name="first"/>, a multiple of
    /// 64, to before <paramref name="end"/>, this lists the rows with an event; they end at <c>runs[input + 1]</c>, where the
    /// next input's start. It returns the list's length. <paramref name="columns"/> is room for 512 words more than there are rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Sort(Cursor<ulong> bits, Cursor<nint> rows, int count, int first, int end, Cursor<ulong> columns, Cursor<int> list, Cursor<int> runs)
    {
        int length = runs[first] = 0;
        int words = (count + 63) / 64, lanes = Vector<ulong>.Count;
        for (int input = first; input < end; input++)
        {
            if (input % 64 == 0)
                Transpose(bits + (input / 64), rows, count, columns);
            Cursor<ulong> column = columns + ((input & 63) * lanes);
            for (nint word = 0; word < words; word++)
                length = Append(column[((word & -lanes) * 64) + (word & (lanes - 1))], (int)word * 64, 1, list, length);
            runs[input + 1] = length;
        }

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

    /// <summary>The number of set bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Count(Cursor<ulong> bits, long words)
    {
        long count = 0;
        for (nint word = 0; word < words; word++)
            count += BitOperations.PopCount(bits[word]);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Bit(Cursor<ulong> bits, nint bit) => (int)(bits[bit >> 6] >> (int)bit) & 1;

    /// <summary>Gives each of 64 neighbouring inputs a bit for each row: a vector for each input, and then the same for the next rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(Cursor<ulong> bits, Cursor<nint> rows, int count, Cursor<ulong> columns)
    {
        int lanes = Vector<ulong>.Count;
        for (int start = 0; start < count; start += lanes * 64)
        {
            // Each lane holds a 64 x 64 square of its own, whose halves, quarters and so on swap places.
            ulong* block = columns.Address + start;
            if (count - start < lanes * 64)
                new Span<ulong>(block, lanes * 64).Clear();
            for (int lane = 0; lane < lanes; lane++)
            {
                ulong* target = block + lane;
                for (nint* row = rows.Address + start + (lane * 64), last = rows.Address + Math.Min(count, start + (lane * 64) + 64); row < last; row++, target += lanes)
                    *target = Word(bits, *row);
            }

            SwapQuarters((Vector<ulong>*)block, 32, 0x00000000FFFFFFFF, 0x0000FFFF0000FFFF);
            SwapQuarters((Vector<ulong>*)block, 8, 0x00FF00FF00FF00FF, 0x0F0F0F0F0F0F0F0F);
            SwapQuarters((Vector<ulong>*)block, 2, 0x3333333333333333, 0x5555555555555555);
        }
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
