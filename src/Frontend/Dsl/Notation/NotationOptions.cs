using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>What keeps the currents of hidden layers in range.</summary>
internal enum Normalization
{
    /// <summary>Batch norm in place of the bias, from the first convolution on.</summary>
    Batch,

    /// <summary>Weight standardisation in every hidden layer.</summary>
    Weight,

    None,
}

/// <summary>
/// All that the notation and the presets leave open. <paramref name="Rule"/> chooses the neuron, the pooling and the output.
/// </summary>
internal sealed record NotationOptions(Rule Rule = Rule.MpdEd)
{
    public int TimeSteps { get; init; } = 5;

    public Kind InputKind { get; init; } = Kind.Dense;

    /// <summary>Constant for a static sample, and varying for a sequence.</summary>
    public Extent InputExtent { get; init; } = Extent.Constant;

    /// <summary>Whether thresholds adapt. The spike response neuron's never does.</summary>
    public bool Aft { get; init; } = true;

    /// <summary>Whether the last layer spikes. A timing rule's always does.</summary>
    public bool SpikingOutput { get; init; }

    public Normalization Norm { get; init; } = Rule == Rule.SpikeResponse ? Normalization.Weight : Normalization.Batch;

    /// <summary>Scales the learning rate of the norm's scale and shift. 0 freezes them, and they then have no gradient.</summary>
    public float NormRate { get; init; } = 1;

    /// <summary>The norm's scale before training.</summary>
    public float NormScale { get; init; } = 1;

    /// <summary>The norm's shift before training. The lower it is, the rarer are spikes.</summary>
    public float NormShift { get; init; }

    /// <summary>If set, the shift of a narrow layer instead.</summary>
    public float? NarrowNormShift { get; init; }

    /// <summary>A layer with few channels needs more spikes from each to carry as much.</summary>
    public static bool IsNarrow(int channels) => channels < 32;

    public float ShiftFor(int channels) => IsNarrow(channels) ? NarrowNormShift ?? NormShift : NormShift;

    /// <summary>The rate of dropout before each dense layer that does not read the network's input.</summary>
    public float Dropout { get; init; }

    /// <summary>
    /// Whether the rule works on spike times, which needs neurons that do not leak, average pooling and a spiking output.
    /// </summary>
    public bool IsTiming => Rule is Rule.StdEd or Rule.SpikeResponse;
}
