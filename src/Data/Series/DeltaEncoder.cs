namespace SnnCompiler.Data;

/// <summary>
/// An up or a down spike where a channel changes by more than a threshold from one sample to the next. The paper keeps the first sample
/// of each step, and <paramref name="keepsAll"/> lays all of them side by side. Inputs are [sample, up or down, channel].
/// </summary>
internal sealed class DeltaEncoder(EncoderSpec spec, bool keepsAll) : SeriesEncoder
{
    private readonly float threshold = spec.Positive("threshold", 8);

    protected override int InputsPerChannel(int samplesPerStep) => keepsAll ? 2 * samplesPerStep : 2;

    protected override void Draw(Series series, SpikeRaster raster)
    {
        int end = Math.Min(series.Length, raster.Steps * series.SamplesPerStep);
        for (int sample = 0; sample < end; sample += keepsAll ? 1 : series.SamplesPerStep)
        {
            (int step, int place) = Math.DivRem(sample, series.SamplesPerStep);
            for (int channel = 0; channel < series.Channels; channel++)
            {
                float change = series.Change(sample, channel);
                if (Math.Abs(change) > threshold)
                    raster.Set(step, (((2 * place) + (change > 0 ? 0 : 1)) * series.Channels) + channel);
            }
        }
    }
}
