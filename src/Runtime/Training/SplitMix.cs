using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// SplitMix64, which gives the same numbers on every platform and release. Each use forks its own stream from the run's seed and its
/// place in the run, so a checkpoint needs no more random state than those.
/// </summary>
internal struct SplitMix(ulong seed)
{
    private ulong state = seed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly SplitMix Fork(long key) => new(new SplitMix(state).Next() ^ new SplitMix(~(ulong)key).Next());

    public readonly SplitMix Fork(string key)
    {
        SplitMix fork = this;
        foreach (char letter in key)
            fork = fork.Fork(letter);
        return fork;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        ulong x = state += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>A number from 0 up to, and without, <paramref name="bound"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int bound) => (int)Math.BigMul(Next(), (ulong)bound, out _);

    /// <summary>A number from 0 up to, and without, 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float NextSingle() => (Next() >> 40) * (1f / (1 << 24));

    /// <summary>Fills <paramref name="order"/> with its own indices, shuffled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Permute(Span<int> order)
    {
        for (int i = 0; i < order.Length; i++)
        {
            int other = Next(i + 1);
            order[i] = order[other];
            order[other] = i;
        }
    }
}
