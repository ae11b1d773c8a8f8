using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>Moves single elements between layouts, by tables of offsets. Targets start as zeros. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Moves
{
    /// <summary>Copies numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Cursor<float> source, Cursor<nint> from, Cursor<float> target, Cursor<nint> to, int count)
    {
        for (int i = 0; i < count; i++)
            target[to[i]] = source[from[i]];
    }

    /// <summary>Copies spikes as numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Cursor<ulong> source, Cursor<nint> from, Cursor<float> target, Cursor<nint> to, int count)
    {
        for (int i = 0; i < count; i++)
            target[to[i]] = Events.Bit(source, from[i]);
    }

    /// <summary>Copies spikes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Cursor<ulong> source, Cursor<nint> from, Cursor<ulong> target, Cursor<nint> to, int count)
    {
        for (int i = 0; i < count; i++)
            target[to[i] >> 6] |= (ulong)Events.Bit(source, from[i]) << (int)to[i];
    }

    /// <summary>Places row-major numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(ReadOnlySpan<float> source, Cursor<float> target, Cursor<nint> to)
    {
        for (int i = 0; i < source.Length; i++)
            target[to[i]] = source[i];
    }

    /// <summary>Places row-major numbers as spikes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(ReadOnlySpan<float> source, Cursor<ulong> target, Cursor<nint> to)
    {
        for (int i = 0; i < source.Length; i++)
            target[to[i] >> 6] |= (source[i] != 0 ? 1UL : 0) << (int)to[i];
    }

    /// <summary>Places row-major spikes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(ReadOnlySpan<ulong> source, Cursor<ulong> target, Cursor<nint> to)
    {
        for (int word = 0; word < source.Length; word++)
        {
            for (ulong bits = source[word]; bits != 0; bits &= bits - 1)
            {
                nint bit = to[(word * 64) + BitOperations.TrailingZeroCount(bits)];
                target[bit >> 6] |= 1UL << (int)bit;
            }
        }
    }

    /// <summary>Places a dropout mask: a hash of each element's place, and so the same for any layout, threads or processes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bernoulli(ulong seed, int stream, int sample, float keep, Cursor<ulong> target, Cursor<nint> to, int count)
    {
        ulong key = Mix(Mix(seed + (ulong)stream) + (ulong)sample);
        long limit = (long)Math.Ceiling(keep * (1 << 24));
        for (int i = 0; i < count; i++)
            target[to[i] >> 6] |= (ulong)((long)(Mix(key + (ulong)i) >> 40) - limit) >> 63 << (int)to[i];
    }

    /// <summary>Starts to fetch a cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(Cursor<float> place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(place.Address);
    }

    /// <summary>Starts to fetch a cache line into the second-level cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchFar(Cursor<float> place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(place.Address);
    }

    /// <summary>Starts to fetch a block of a matrix into the second-level cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(Cursor<float> start, nint rows, nint pitch, nint columns)
    {
        for (nint row = 0; Sse.IsSupported && row < rows; row++)
        {
            for (nint column = 0; column < columns; column += 16)
                Sse.Prefetch1(start.Address + (row * pitch) + column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong x) => new SplitMix(x).Next();
}
