namespace SnnCompiler.Data;

/// <summary>
/// Compares each channel's mean magnitude with geometrically spaced levels, each of which is an input. Every level that is reached spikes,
/// or in bands only the highest few, which costs a chip less energy. Inputs are [channel, level].
/// </summary>
internal sealed class LevelEncoder : SeriesEncoder
{
    private const int MostLevels = 1024;

    /// <summary>The relative levels run from this fraction of the channels' mean to this multiple of it.</summary>
    private const float RelativeReach = 3;

    private readonly float[] absolute, relative;
    private readonly int width, smoothing;
    private readonly bool measuresChange;

    public LevelEncoder(EncoderSpec spec, bool isBanded)
    {
        int count = spec.Whole("count", 16, 1, MostLevels);
        (float low, float high) = (spec.Positive("low", 1), spec.Positive("high", 64));
        if (low >= high)
            throw spec.Fault($"needs low below high. Correct them");
        absolute = Geometric(count, low, high);
        width = isBanded ? spec.Whole("width", 2, 1, MostLevels) : MostLevels;
        measuresChange = spec.Choice("of", "change", "value") == "change";
        smoothing = spec.Whole("smooth", 1, 1, 1000);
        relative = Geometric(spec.Whole("relative", 0, 0, MostLevels), 1 / RelativeReach, RelativeReach);
    }

    protected override int InputsPerChannel(int samplesPerStep) => absolute.Length + relative.Length;

    protected override void Draw(Series series, SpikeRaster raster)
    {
        float[] magnitudes = new float[series.Channels];
        for (int step = 0; step < raster.Steps && step * series.SamplesPerStep < series.Length; step++)
        {
            int first = Math.Max(0, step + 1 - smoothing) * series.SamplesPerStep;
            int end = Math.Min((step + 1) * series.SamplesPerStep, series.Length);
            for (int channel = 0; channel < magnitudes.Length; channel++)
            {
                float sum = 0;
                for (int sample = first; sample < end; sample++)
                    sum += Math.Abs(measuresChange ? series.Change(sample, channel) : series.Value(sample, channel));
                magnitudes[channel] = sum / (end - first);
            }

            float mean = magnitudes.Average();
            for (int channel = 0; channel < magnitudes.Length; channel++)
            {
                int start = channel * InputsPerChannel(series.SamplesPerStep);
                Fire(raster, step, start, absolute, magnitudes[channel]);
                Fire(raster, step, start + absolute.Length, relative, mean > 0 ? magnitudes[channel] / mean : 0);
            }
        }
    }

    private static float[] Geometric(int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(level => (float)(low * Math.Pow(high / low, level / Math.Max(count - 1.0, 1))))];

    private void Fire(SpikeRaster raster, int step, int start, float[] levels, float magnitude)
    {
        int reached = 0;
        while (reached < levels.Length && magnitude >= levels[reached])
            reached++;
        for (int level = Math.Max(0, reached - width); level < reached; level++)
            raster.Set(step, start + level);
    }
}
