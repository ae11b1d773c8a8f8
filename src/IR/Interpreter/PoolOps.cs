namespace SnnCompiler.IR;

/// <summary>Pools and their adjoints, as one walk over the windows.</summary>
internal static class PoolOps
{
    /// <summary>Each tap of each window that falls inside the input, in row-major order, as positions within a channel.</summary>
    public static IEnumerable<(int Output, int Tap, int Input)> Taps(Window window, Shape input, Shape output)
    {
        for (int place = 0; place < output.Positions; place++)
        {
            for (int tap = 0; tap < window.Taps; tap++)
            {
                int y = window.Y.Source(place / output[2], tap / window.X.Size);
                int x = window.X.Source(place % output[2], tap % window.X.Size);
                if (y >= 0 && y < input[1] && x >= 0 && x < input[2])
                    yield return (place, tap, (y * input[2]) + x);
            }
        }
    }

    public static void Forward(Op.Pool op, Frame x, Frame result) =>
        Walk(op, x, result.Shape, (output, input, share) => result[output] += x[input] * share);

    public static void Backward(Op.Pool op, Frame d, Frame x, Frame result) =>
        Walk(op, x, d.Shape, (output, input, share) => result[input] += d[output] * share);

    /// <summary>Visits each input that counts towards each output, with its share.</summary>
    private static void Walk(Op.Pool op, Frame x, Shape result, Action<int, int, float> visit)
    {
        foreach (IGrouping<int, int> group in Taps(op.Window, x.Shape, result).GroupBy(tap => tap.Output, tap => tap.Input))
        {
            int[] window = [.. group];
            for (int channel = 0; channel < result.Channels; channel++)
            {
                int output = (channel * result.Positions) + group.Key, start = channel * x.Shape.Positions;
                if (op is Op.AvgPool average)
                {
                    foreach (int position in window)
                        visit(output, start + position, 1f / (average.Divisor == 0 ? window.Length : average.Divisor));
                    continue;
                }

                int best = window[0];
                foreach (int position in window)
                    best = x[start + position] > x[start + best] ? position : best;
                visit(output, start + best, 1);
            }
        }
    }
}
