namespace SnnCompiler.Runtime;

/// <summary>
/// Changes a training sample in place. It runs on several threads at once, allocates nothing, and takes all chance from the seed.
/// </summary>
internal interface IAugmentation
{
    /// <summary>Changes a sample of [step, ...].</summary>
    void Apply(Span<float> sample, ulong seed);

    /// <summary>Changes a sample that is laid out as <see cref="Batch.Spikes"/>.</summary>
    void Apply(Span<ulong> sample, ulong seed);
}
