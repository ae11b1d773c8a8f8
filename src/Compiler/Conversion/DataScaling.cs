using System.Globalization;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Compiler;

/// <summary>How a float model wants data x that comes from 0 to 1: as x * scale + shift, with one value or one for each channel.</summary>
internal sealed record DataScaling(string Name, float[] Scale, float[] Shift)
{
    public static DataScaling Unit { get; } = new("unit", [1], [0]);

    public string Formula => Scale.Length > 1 ? "a scale and a shift for each channel"
        : (Scale[0] == 1 ? "x" : FormattableString.Invariant($"{Scale[0]:G3} x"))
            + Shift[0].ToString(" + 0.###; - 0.###;''", CultureInfo.InvariantCulture);

    /// <summary>
    /// The scalings that models are commonly trained with, the plainest first. Those that depend on the data need samples.
    /// </summary>
    public static IEnumerable<DataScaling> Common(Shape input, Samples? samples)
    {
        yield return Unit;
        yield return new("signed", [2], [-1]);
        yield return new("raw", [255], [0]);
        if (samples?.Values.Max(Math.Abs) is > 0 and not 1 and float peak)
            yield return new("peak", [1 / peak], [0]);
        if (samples is not null)
            yield return Standardizing("standard", samples, channels: 1);
        if (samples is not null && input is [> 1] or [> 1, _] or [> 1, _, > 1])
            yield return Standardizing("per-channel", samples, input.Channels);
        if (input is [3, _, _])
            yield return Normalizing("imagenet", [0.485f, 0.456f, 0.406f], [0.229f, 0.224f, 0.225f]);
    }

    /// <summary>
    /// Reads a name of <see cref="Common"/>, or a mean and a deviation, or the means and then the deviations of all channels.
    /// </summary>
    public static DataScaling Parse(string text, Shape input, Samples? samples)
    {
        if (Common(input, samples).FirstOrDefault(scaling => scaling.Name.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } named)
            return named;
        float[] numbers = [.. text.Split(',')
            .Select(part => float.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out float x) ? x : float.NaN)];
        int half = numbers.Length / 2;
        if ((numbers.Length == 2 || numbers.Length == 2 * input.Channels) && numbers.All(float.IsFinite)
            && numbers[half..].All(deviation => deviation > 1e-20f))
            return Normalizing(text, numbers[..half], numbers[half..]);
        throw Catalog.BadScaling.With(
            text, samples is null ? $" for an input of {input} without --data" : $" for an input of {input}").ToException();
    }

    public Model Apply(Model model) => this == Unit ? model : InputScaling.Apply(model, Scale, Shift);

    public float[] Apply(Samples samples)
    {
        float[] values = new float[samples.Values.Length];
        int positions = samples.Size / Scale.Length;
        for (int start = 0, channel = 0; start < values.Length; start += positions, channel = (channel + 1) % Scale.Length)
        {
            for (int i = start; i < start + positions; i++)
                values[i] = (samples.Values[i] * Scale[channel]) + Shift[channel];
        }

        return values;
    }

    private static DataScaling Normalizing(string name, float[] mean, float[] deviation) =>
        new(name, [.. deviation.Select(value => 1 / value)], [.. mean.Zip(deviation, (centre, spread) => -centre / spread)]);

    private static DataScaling Standardizing(string name, Samples samples, int channels)
    {
        int positions = samples.Size / channels;
        double[] mean = new double[channels], variance = new double[channels];
        double share = (double)channels / samples.Values.Length;
        for (int i = 0; i < samples.Values.Length; i++)
            mean[i / positions % channels] += share * samples.Values[i];
        for (int i = 0; i < samples.Values.Length; i++)
        {
            double distance = samples.Values[i] - mean[i / positions % channels];
            variance[i / positions % channels] += share * distance * distance;
        }

        return Normalizing(
            name, [.. mean.Select(value => (float)value)], [.. variance.Select(value => value > 1e-12 ? (float)Math.Sqrt(value) : 1)]);
    }
}
