using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// Turns a time series of several channels into spikes. Each step covers an equal number of samples, after the first sample.
/// </summary>
internal abstract class SeriesEncoder
{
    public const string DefaultSpec = "bands:relative=16,smooth=8,width=4";

    private const int DefaultSamplesPerStep = 10;

    /// <summary>The encoder with every setting spelled out, so that a saved model does not depend on the defaults.</summary>
    public string Spec { get; private set; } = "";

    /// <summary>Reads a name with optional settings, such as "delta" or "levels:count=8,high=32".</summary>
    public static SeriesEncoder Parse(string text)
    {
        var spec = new EncoderSpec(text);
        SeriesEncoder encoder = spec.Name switch
        {
            "delta" => new DeltaEncoder(spec, keepsAll: false),
            "delta-all" => new DeltaEncoder(spec, keepsAll: true),
            "levels" => new LevelEncoder(spec, isBanded: false),
            "bands" => new LevelEncoder(spec, isBanded: true),
            _ => throw spec.Fault($"is unknown. Choose delta, delta-all, levels or bands"),
        };
        encoder.Spec = spec.Finish();
        return encoder;
    }

    /// <summary>Encodes series of [sample, channel]. One that is shorter than <paramref name="length"/> is silent after its end.</summary>
    public Dataset Encode(int channels, int length, Labels labels, DataOptions options, Func<int, float[]> read)
    {
        int steps = options.Steps ?? Math.Max(1, (length - 1) / DefaultSamplesPerStep), samplesPerStep = Math.Max(1, (length - 1) / steps);
        double inputs = (double)channels * InputsPerChannel(samplesPerStep);
        DataLimits.Check(null, "the number of encoded inputs", inputs, DataLimits.SampleElements);
        int[] shape = [(int)inputs];
        return new SpikeDataset(shape, steps, labels, options, (index, raster) => Draw(new(read(index), channels, samplesPerStep), raster));
    }

    protected abstract int InputsPerChannel(int samplesPerStep);

    protected abstract void Draw(Series series, SpikeRaster raster);

    /// <summary>Values as [sample, channel]. Samples are counted from the second, which is the first to have a change.</summary>
    protected readonly record struct Series(float[] Values, int Channels, int SamplesPerStep)
    {
        public int Length => (Values.Length / Channels) - 1;

        public float Value(int sample, int channel) => Values[((sample + 1) * Channels) + channel];

        public float Change(int sample, int channel) => Value(sample, channel) - Value(sample - 1, channel);
    }
}
