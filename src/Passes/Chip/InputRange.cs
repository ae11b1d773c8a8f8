namespace SnnCompiler.Passes;

/// <summary>
/// For each channel, or for all, the value that never spikes, and how far above it lies the value that spikes at every step.
/// </summary>
internal sealed record InputRange(float[] Low, float[] Span)
{
    /// <summary>Null where the values lie within 0 to 1, which accumulate-and-fire takes as they are.</summary>
    public static InputRange? Of(IReadOnlyList<float> low, IReadOnlyList<float> high) =>
        low.All(value => value >= 0) && high.All(value => value <= 1)
            ? null
            : new([.. low], [.. high.Zip(low, (top, bottom) => top > bottom ? top - bottom : 1)]);
}
