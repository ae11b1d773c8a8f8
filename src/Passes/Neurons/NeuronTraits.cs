using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>What a spike does to the potential.</summary>
internal enum ResetKind
{
    /// <summary>Sets it to zero.</summary>
    Hard,

    /// <summary>Takes a fixed amount from it.</summary>
    Subtract,

    Other,
}

/// <summary>
/// What a first-order neuron does, however its expressions spell it. While it is silent, u[t] = Leak * u[t-1] + Gain * I[t] + Offset,
/// and it fires when u reaches max(Threshold - Drop * k, 0) after k silent steps.
/// </summary>
internal sealed record NeuronTraits(float Leak, float Threshold)
{
    private const int CheckedSteps = 96;

    public float Drop { get; init; }

    public float Gain { get; init; } = 1;

    public float Offset { get; init; }

    public ResetKind Reset { get; init; }

    /// <summary>
    /// The threshold at which a hard reset gives about the same rate. Without a leak, the rate of a neuron that subtracts is set by the
    /// amount, which differs from its threshold if it starts partly charged.
    /// </summary>
    public float HardThreshold =>
        Reset == ResetKind.Subtract && Leak == 1 && Subtracted > 0 && Math.Abs(Subtracted - Threshold) > 0.001f * Threshold
            ? Subtracted
            : Threshold;

    /// <summary>Whether the potential must pass the threshold, and not only reach it.</summary>
    public bool Strict { get; init; }

    /// <summary>False for a readout, which gives its potential and has no threshold.</summary>
    public bool Fires { get; init; } = true;

    /// <summary>Whether the expressions round, as those of a network that was trained for a chip do.</summary>
    public bool Rounds { get; init; }

    private float Subtracted { get; init; }

    /// <summary>
    /// Measures a neuron with a few impulses, and confirms the result on random currents. Null if it is not of this form.
    /// </summary>
    public static NeuronTraits? Of(NeuronModel model, IReadOnlyList<float> parameters)
    {
        if (model.Fire is not null && !model.EmitsSpikes)
            return null;

        var probe = new NeuronProbe(model, parameters);
        Response rest = probe.Run(0)[0];
        float size = model.Fire is null ? 1 : rest.Threshold, offset = rest.Potential;
        float gain = Tidy((probe.Run(size)[0].Potential - offset) / size);
        if (!(size > 0 && Math.Abs(gain) > 0))
            return null;

        Response[] silent = probe.Run((-size - offset) / gain, 0);
        var traits = new NeuronTraits(Tidy((silent[1].Potential - offset) / silent[0].Potential), rest.Threshold)
        {
            Drop = silent[0].Threshold - silent[1].Threshold,
            Gain = gain,
            Offset = offset,
            Strict = model.Fire is { Strict: true },
            Fires = model.Fire is not null,
            Rounds = probe.Rounds,
        };
        return traits.Confirm(probe, size);
    }

    /// <summary>The traits of each neuron of a layer, given the values of the layer's parameters.</summary>
    public static NeuronTraits?[] OfEach(NeuronModel model, Shape shape, IReadOnlyList<Frame> parameters)
    {
        var known = new Dictionary<string, NeuronTraits?>();
        return [.. Enumerable.Range(0, shape.Size).Select(neuron =>
        {
            float[] values = [.. parameters.Select(parameter => parameter.Broadcast(neuron, shape))];
            string key = string.Join(" ", values.Select(Numbers.Format));
            return known.TryGetValue(key, out NeuronTraits? traits) ? traits : known[key] = Of(model, values);
        })];
    }

    /// <summary>The neuron with this leak and threshold, a hard reset, no offset and a gain of 1.</summary>
    public NeuronModel ToModel()
    {
        NeuronModel model = Neurons.Aft(Leak, Drop, Threshold);
        return model with { Fire = model.Fire! with { Strict = Strict } };
    }

    public float ThresholdAfter(int silentSteps) => Math.Max(Threshold - (Drop * silentSteps), 0);

    // A leak or a gain is measured as a quotient, whose last bit is noise.
    private static float Tidy(float value) =>
        Math.Abs(value - Math.Round(value, 4)) < 1e-6 * Math.Abs(value) ? (float)Math.Round(value, 4) : value;

    private NeuronTraits? Confirm(NeuronProbe probe, float size)
    {
        var noise = new Noise(1);

        // Quiet spells, in which a threshold has time to drop, alternate with busy ones.
        float Drive(int step) => noise.Next(-0.6f, step % 32 < 12 ? 0.6f : 2) * size;
        float[] currents = [.. Enumerable.Range(0, CheckedSteps).Select(step => (Drive(step) - Offset) / Gain)];
        Response[] responses = probe.Run(currents);
        bool Near(float a, float b) => Math.Abs(a - b) <= 1e-3f * size;

        List<(float Kept, float Lost)> resets = [];
        int silentSteps = 0;
        for (int step = 1; step < CheckedSteps; step++)
        {
            Response before = responses[step - 1], now = responses[step];
            silentSteps = before.Spike ? 0 : silentSteps + 1;
            float kept = now.Potential - (Gain * currents[step]) - Offset, lost = (Leak * before.Potential) - kept;
            if (!Near(now.Threshold, ThresholdAfter(silentSteps)) || !(before.Spike || Near(lost, 0)))
                return null;
            if (before.Spike)
                resets.Add((kept, lost));
        }

        if (resets.All(reset => Near(reset.Kept, 0)))
            return this;
        return resets.All(reset => Near(reset.Lost, resets[0].Lost))
            ? this with { Reset = ResetKind.Subtract, Subtracted = Tidy(resets[0].Lost) }
            : this with { Reset = ResetKind.Other };
    }
}
