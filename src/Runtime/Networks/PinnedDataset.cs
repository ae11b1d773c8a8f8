namespace SnnCompiler.Runtime;

/// <summary>A caller's own samples as a data set, with no copy. It is valid only while they stay pinned.</summary>
internal sealed unsafe class PinnedDataset : Dataset
{
    private readonly NetworkInfo network;
    private readonly ChannelScaling? scaling;
    private readonly float* samples;
    private readonly int* labels;
    private readonly int length, words;

    // Spikes are packed once, not in every epoch: that would take longer than training on them.
    private readonly ulong[] spikes = [];

    public PinnedDataset(NetworkInfo network, ChannelScaling? scaling, float* samples, int* labels, int count)
    {
        (this.network, this.scaling, Count) = (network, scaling, count);
        this.samples = samples;
        this.labels = labels;
        (length, words) = (Steps * network.InputSize, Steps * Batch.WordsPerStep(network.InputSize));
        if (Kind != InputKind.Spikes)
            return;
        spikes = new ulong[count * words];
        Feeder.Pack(new ReadOnlySpan<float>(samples, count * length), network.InputSize, spikes);
    }

    public override int Count { get; }

    public override InputKind Kind => network.Input;

    public override IReadOnlyList<int> Shape => network.InputShape;

    public override int Steps => Kind == InputKind.Static ? 1 : network.TimeSteps;

    public override IReadOnlyList<string> Classes => NumberedClasses(network.Output.Size);

    public override int Label(int index) => labels[index];

    public override void Read(int index, Span<float> values) =>
        ChannelScaling.Copy(scaling, new ReadOnlySpan<float>(samples + (index * length), length), values);

    public override void ReadSpikes(int index, Span<ulong> words) => spikes.AsSpan(index * this.words, this.words).CopyTo(words);
}
