using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>The values of an activation that the firing rates 0 and 1 stand for, in each channel.</summary>
internal sealed record ActivationRange(float[] Low, float[] High)
{
    // A rare outlier would slow every other neuron down, so the top thousandth saturates.
    private const double Tail = 0.001;

    // A channel that was almost silent in calibration must not saturate on the first sample that excites it.
    private const float LeastShare = 0.125f;

    /// <summary>The 99.9th percentile of the whole layer, for a chip that has one threshold a layer.</summary>
    public float LayerHigh { get; init; } = High.Max();

    /// <summary>Measures a layer, given its values for some samples.</summary>
    public static ActivationRange Of(Node layer, float[] values)
    {
        if (Array.Exists(values, value => float.IsNaN(value) || float.IsInfinity(value)))
            throw Catalog.ActivationsNotFinite.With(layer.Name).ToException();

        (int channels, int positions) = (layer.Shape.Channels, layer.Shape.Positions);
        float[] low = new float[channels], high = new float[channels], channel = new float[values.Length / channels];
        for (int c = 0; c < channels; c++)
        {
            for (int sample = 0; sample < values.Length / layer.Shape.Size; sample++)
                Array.Copy(values, ((sample * channels) + c) * positions, channel, sample * positions, positions);
            int outliers = (int)(Tail * channel.Count(value => value != 0));
            (low[c], high[c]) = (-Largest(channel, outliers, sign: -1), Largest(channel, outliers, sign: 1));
        }

        float top = Largest(values, (int)(Tail * values.Length), sign: 1);
        if (top <= 0)
            top = high.Max() > 0 ? high.Max() : 1;
        return new(low, [.. high.Select(value => Math.Max(value, LeastShare * top))]) { LayerHigh = top };
    }

    /// <summary>The same range for every channel, widened by a factor.</summary>
    public ActivationRange ForLayer(float headroom = 1) =>
        new([.. Low.Select(_ => headroom * Low.Min())], [.. High.Select(_ => headroom * LayerHigh)]);

    /// <summary>The largest of sign * value after the <paramref name="skipped"/> largest, and at least 0.</summary>
    private static float Largest(float[] values, int skipped, int sign)
    {
        // The upper half holds the largest so far, and the lower half gathers challengers.
        float[] top = new float[2 * (skipped + 1)];
        int gathered = 0;
        foreach (float value in values)
        {
            if (sign * value <= top[skipped + 1])
                continue;
            top[gathered++] = sign * value;
            if (gathered > skipped)
            {
                Array.Sort(top);
                gathered = 0;
            }
        }

        Array.Sort(top);
        return top[skipped + 1];
    }
}
