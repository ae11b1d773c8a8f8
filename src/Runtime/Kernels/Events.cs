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
        int end = length + BitOperations.PopCount(bits);
        if (!Avx512Vbmi2.IsSupported)
        {
            // Four at a time, so that most words take no branch that depends on their spikes.
            int* entry = list.Address + length, last = list.Address + end;
            do
            {
                entry[0] = first + (stride * (int)ulong.TrailingZeroCount(bits));
                entry[1] = first + (stride * (int)ulong.TrailingZeroCount(bits &= bits - 1));
                entry[2] = first + (stride * (int)ulong.TrailingZeroCount(bits &= bits - 1));
                entry[3] = first + (stride * (int)ulong.TrailingZeroCount(bits &= bits - 1));
                bits &= bits - 1;
            }
            while ((entry += 4) < last);
            return end;
        }

        // No branch depends on where the spikes are, unless there are more than 16.
        Vector512<byte> places = SetBits(bits);
        do
        {
            Vector512<int> indices = Avx512F.ConvertToVector512Int32(places.GetLower().GetLower());
            ((indices * stride) + Vector512.Create(first)).Store(list.Address + length);
            places = Avx512F.AlignRight32(places.AsInt32(), places.AsInt32(), 4).AsByte();
            length += 16;
        }
        while (length < end);
        return end;
    }

    /// <summary>The places of the set bits, in order, and then zeros. It needs AVX-512 VBMI2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<byte> SetBits(ulong bits)
    {
        Vector512<byte> spread = Avx512BW.Shuffle(Vector512.Create(bits).AsByte(), Vector512<byte>.Indices >>> 3);
        Vector512<byte> isSet = ~Vector512.Equals(spread & Vector512.Create(0x8040201008040201).AsByte(), Vector512<byte>.Zero);
        return Avx512Vbmi2.Compress(Vector512<byte>.Zero, isSet, Vector512<byte>.Indices);
    }

    /// <summary>The 64 bits from a bit on, which is a multiple of 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Word(Cursor<ulong> bits, nint bit) => Unsafe.ReadUnaligned<ulong>((byte*)bits.Address + (bit >> 3));

    /// <summary>A guess at the value that most inputs have, such as the black of a scaled image: the least one, if it is finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Background(Cursor<float> values, int count)
    {
        float least = values[0];
        for (nint i = 1; i < count; i++)
            least = float.MinNative(least, values[i]);
        return float.IsFinite(least) ? least : 0;
    }

    /// <summary>Sets a bit for each value that is not the background, and clears the rest of the last word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(Cursor<float> values, int count, float background, Cursor<ulong> bits)
    {
        for (int i = 0; WideLanes.IsSupported && i < count; i += Wide.Count)
            WideLanes.Store(~Vector512.Equals(Wide.Load(values.Address + i), Vector512.Create(background)), bits, i);
        for (int i = 0; !WideLanes.IsSupported && i < count; i += Portable.Count)
            PortableLanes.Store(~Vector.Equals<float>(Portable.Load(values.Address + i), new Vector<float>(background)), bits, i);
        bits[(count - 1) / 64] &= ulong.MaxValue >> (-count & 63);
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

    /// <summary>Adds the number of each word's set bits to its count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Tally(Cursor<ulong> bits, int words, Cursor<long> counts)
    {
        for (nint word = 0; word < words; word++)
            counts[word] += BitOperations.PopCount(bits[word]);
    }

    /// <summary>
    /// Splits words into a range for each worker, from <c>bounds[i]</c> to before <c>bounds[i + 1]</c>, so that all have about the same
    /// work: the events that the workers tallied, and <paramref name="wordCost"/> for each word. Returns the number of events.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Balance(PerWorker<long> tallies, int workers, int words, int wordCost, Cursor<int> bounds)
    {
        Cursor<long> counts = tallies[0];
        long events = 0;
        for (int word = 0; word < words; word++)
        {
            for (int worker = 1; worker < workers; worker++)
                counts[word] += tallies[worker][word];
            events += counts[word];
        }

        long total = events + ((long)words * wordCost), done = 0;
        for (int worker = 1, word = 0; worker <= workers; worker++)
        {
            // A word goes to the worker whose share holds its middle.
            for (; word < words && done + ((counts[word] + wordCost) / 2) <= total * worker / workers; word++)
                done += counts[word] + wordCost;
            bounds[worker] = word;
        }

        return events;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Bit(Cursor<ulong> bits, nint bit) => (int)(bits[bit >> 6] >> (int)bit) & 1;
}
