using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

internal static class PoolShares
{
    /// <summary>The factor that turns each window's sum into the pool's result, for the positions of one channel.</summary>
    public static float[] Shares(this Op.AvgPool pool, Shape input, Shape output)
    {
        int[] taps = new int[output.Positions];
        foreach ((int place, _, _) in PoolOps.Taps(pool.Window, input, output))
            taps[place]++;
        return Array.ConvertAll(taps, count => 1f / (pool.Divisor == 0 ? Math.Max(1, count) : pool.Divisor));
    }
}
