namespace SnnCompiler.Passes;

/// <summary>Chooses how many of the chip's units make 1 in a layer.</summary>
internal sealed class ScaleChoice
{
    private readonly int largestPotential;

    public ScaleChoice(DenseLayer layer, int index, ChipLimits chip)
    {
        int spare = chip.Slots(index) - layer.Inputs;

        // With one slot for both, the auxiliary neuron carries the bias too.
        Layer = spare == 1 && layer is { Bias: { } bias, Drive: { } drive }
            ? layer with { Bias = null, Drive = [.. drive.Zip(bias, (a, b) => a + b)] }
            : layer;
        BiasSlots = spare - (layer.Drive is null ? 0 : 1);
        (Index, LargestWeight, largestPotential) = (index, chip.Layers[index].LargestWeight, chip.LargestPotential);
    }

    public DenseLayer Layer { get; }

    public int Index { get; }

    public int LargestWeight { get; }

    /// <summary>The slots over which the bias can be spread.</summary>
    public int BiasSlots { get; }

    /// <summary>For a layer that was trained to round as the chip does, the scale that it was trained at.</summary>
    public float? Trained => Layer.Neuron is { Rounds: true } && ExactScales() is { Length: > 0 } exact ? exact[0] : null;

    private float Threshold => Layer.Neuron?.Threshold ?? 0;

    /// <summary>The scale beyond which the bias, the auxiliary weight or the threshold would not fit.</summary>
    private double Ceiling => new[]
    {
        LargestWeight * Math.Max(BiasSlots, 1.0) / Largest(Layer.Bias),
        LargestWeight / Largest(Layer.Drive),
        largestPotential / 2.0 / Threshold,
        1 << 30,
    }.Min();

    /// <summary>
    /// A scale that loses nothing, if there is one. Otherwise the one with the least error at which the auxiliary weight is whole.
    /// </summary>
    public float ForInference()
    {
        if (ExactScales() is { Length: > 0 } exact)
            return Trained ?? exact[^1];

        double scale = Math.Min(LargestWeight / Range(), Ceiling);
        if (Layer.Drive is not { } drive || drive[0] <= 0 || drive.Any(weight => weight != drive[0]))
            return (float)scale;

        // Up to half of the range may be clipped to keep an auxiliary weight of one unit.
        double units = drive[0] * scale;
        return (float)(units >= 1 ? Math.Floor(units) / drive[0] : units >= 0.5 ? 1 / drive[0] : scale);
    }

    /// <summary>A power of two, with room for weights of the size that training gives.</summary>
    public float ForLearning(bool isLast)
    {
        if (Trained is float trained)
            return trained;

        double threshold = Layer.Neuron is null ? 1 : Threshold - (Layer.Drive?.Average() ?? 0);
        double range = Math.Max(Range(), threshold * Math.Max(isLast ? 2 : 0.5, 5.5 / Math.Sqrt(Layer.Inputs)));
        return (float)Math.Pow(2, Math.Floor(Math.Log(Math.Min((LargestWeight + 1) / range, Ceiling), 2) + 0.05));
    }

    private static double Largest(float[]? values) => values?.Max(Math.Abs) ?? 0;

    /// <summary>The size above which clipping a few weights costs less than rounding all of them more coarsely.</summary>
    private double Range()
    {
        double largest = Largest(Layer.Weights);
        double Rounding(double range) => Layer.Weights.Length * Math.Pow(range / LargestWeight, 2) / 12;
        double Clipping(double range) => Layer.Weights.Sum(weight => Math.Abs(weight) > range ? Math.Pow(Math.Abs(weight) - range, 2) : 0);
        double Error(double range) => Rounding(range) + Clipping(range);

        return largest == 0 ? 1 : Enumerable.Range(0, 8).Select(step => largest * Math.Pow(0.85, step)).OrderBy(Error).First();
    }

    /// <summary>The powers of two at which all values are whole and fit, from the coarsest.</summary>
    private float[] ExactScales()
    {
        bool Fit(float[]? values, float scale, double neurons) => (values ?? []).Select(value => value * scale)
            .All(units => units == Math.Floor(units) && units <= LargestWeight * neurons && units >= (-LargestWeight - 1) * neurons);

        return [.. Enumerable.Range(0, 24).Select(power => (float)(1 << power)).Where(scale =>
            Threshold * scale == Math.Floor(Threshold * scale) && Threshold * scale < largestPotential
            && Fit(Layer.Weights, scale, 1) && Fit(Layer.Bias, scale, BiasSlots) && Fit(Layer.Drive, scale, 1))];
    }
}
