using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// The mean and standard deviation of each channel. The first axis holds the channels, so each element of a flat sample is one.
/// </summary>
internal sealed record ChannelStatistics(float[] Mean, float[] Deviation)
{
    /// <summary>Enough for three digits, and few enough to take no time.</summary>
    private const int MostSamples = 10_000;

    /// <summary>With <see cref="Shift"/>, standardises a value x as x * scale + shift. A constant channel is only centred.</summary>
    public float[] Scale => [.. Deviation.Select(deviation => deviation > 0 ? 1 / deviation : 1)];

    public float[] Shift => [.. Mean.Zip(Scale, (mean, scale) => -mean * scale)];

    /// <summary>Measures samples that are spread evenly over the data set.</summary>
    public static ChannelStatistics Of(Dataset samples)
    {
        Dataset measured = samples.Spread(MostSamples);
        int channels = samples.Shape[0], plane = (int)DataLimits.Product(samples.Shape) / channels;
        float[] origin = new float[channels];
        double[] sums = new double[channels], squares = new double[channels];
        foreach ((int i, float[] values) in measured.ReadEach().Index())
        {
            // Sums of distances from a first value keep their digits where the mean dwarfs the spread.
            for (int channel = 0; i == 0 && channel < channels; channel++)
                origin[channel] = values[channel * plane];
            for (int start = 0, channel = 0; start < values.Length; start += plane, channel = (channel + 1) % channels)
                Accumulate(values.AsSpan(start, plane), origin[channel], ref sums[channel], ref squares[channel]);
        }

        double total = (double)measured.Count * samples.Steps * plane;
        return new(
            [.. sums.Zip(origin, (sum, first) => (float)(first + (sum / total)))],
            [.. sums.Zip(squares, (sum, square) => (float)Math.Sqrt(Math.Max(0, (square - (sum * sum / total)) / total)))]);
    }

    private static void Accumulate(ReadOnlySpan<float> values, double origin, ref double sums, ref double squares)
    {
        (double sum, double square) = (0, 0);
        foreach (float value in values)
        {
            sum += value - origin;
            square += (value - origin) * (value - origin);
        }

        (sums, squares) = (sums + sum, squares + square);
    }
}
