using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SnnCompiler.Runtime;

/// <summary>The time of a kernel, and the multiply-adds that it did in it: one for each weight that it used, in each direction.</summary>
internal sealed record KernelTime(string Kernel, double Seconds, double MultiplyAdds);

/// <summary>Adds up the time and work of each kernel over many runs.</summary>
internal sealed class Profile
{
    private const int Chains = 12, Rounds = 1_000_000;

    private readonly OrderedDictionary<string, (long Ticks, double MultiplyAdds)> totals = [];
    private long last;

    /// <summary>The kernels, in the order in which they first ran.</summary>
    public IEnumerable<KernelTime> Kernels =>
        totals.Select(entry => new KernelTime(entry.Key, (double)entry.Value.Ticks / Stopwatch.Frequency, entry.Value.MultiplyAdds));

    /// <summary>The most multiply-adds a second that this many threads reach here, with nothing to load or store.</summary>
    public static double MeasurePeak(int threads)
    {
        using var workers = new Workers(threads);
        float[] sinks = new float[threads];
        void Work(Worker worker) => sinks[worker.Index] =
            WideLanes.IsSupported ? Spin<Wide, Vector512<float>>(worker.Index) : Spin<Portable, Vector<float>>(worker.Index);
        double best = double.MaxValue;
        for (int trial = 0; trial < 10; trial++)
        {
            long start = Stopwatch.GetTimestamp();
            workers.Run(Work, threads);
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return (double)threads * Chains * Rounds * (WideLanes.IsSupported ? Wide.Count : Portable.Count) / best;
    }

    public void Start() => last = Stopwatch.GetTimestamp();

    public void Lap(string kernel, double multiplyAdds)
    {
        (long ticks, double done) = totals.GetValueOrDefault(kernel);
        totals[kernel] = (ticks + Stopwatch.GetTimestamp() - last, done + multiplyAdds);
        Start();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe float Spin<TOps, T>(float seed)
        where TOps : IVectorOps<T>
        where T : unmanaged
    {
        T x = TOps.Splat(&seed), a = x, b = x, c = x, d = x, e = x, f = x, g = x, h = x, i = x, j = x, k = x, l = x;
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c, d) = (TOps.MultiplyAdd(x, x, a), TOps.MultiplyAdd(x, x, b), TOps.MultiplyAdd(x, x, c), TOps.MultiplyAdd(x, x, d));
            (e, f, g, h) = (TOps.MultiplyAdd(x, x, e), TOps.MultiplyAdd(x, x, f), TOps.MultiplyAdd(x, x, g), TOps.MultiplyAdd(x, x, h));
            (i, j, k, l) = (TOps.MultiplyAdd(x, x, i), TOps.MultiplyAdd(x, x, j), TOps.MultiplyAdd(x, x, k), TOps.MultiplyAdd(x, x, l));
        }

        T rest = TOps.MultiplyAdd(TOps.MultiplyAdd(g, h, i), j, TOps.MultiplyAdd(k, l, x));
        T all = TOps.MultiplyAdd(TOps.MultiplyAdd(a, b, c), TOps.MultiplyAdd(d, e, f), rest);
        return Unsafe.As<T, float>(ref all);
    }
}
