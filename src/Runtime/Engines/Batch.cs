using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>The samples of one run, in buffers that are filled again and again. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Batch
{
    private readonly float[] values;
    private readonly ulong[] spikes;
    private readonly int[] labels;
    private readonly int sampleLength;

    internal Batch(NetworkInfo info, int capacity)
    {
        bool isSpikes = info.Input == InputKind.Spikes;
        int steps = info.Input == InputKind.Static ? 1 : info.TimeSteps;
        sampleLength = checked((isSpikes ? WordsPerStep(info.InputSize) : info.InputSize) * steps);
        values = new float[isSpikes ? 0 : checked(sampleLength * capacity)];
        spikes = new ulong[isSpikes ? checked(sampleLength * capacity) : 0];
        labels = new int[capacity];
    }

    /// <summary>The number of samples in use. It may be 0 for a process that shares a short batch.</summary>
    public int Count { get; private set; }

    /// <summary>The size of the whole batch, where processes share one.</summary>
    public int Total { get; private set; }

    /// <summary>The place of the first sample in the whole batch.</summary>
    public int First { get; private set; }

    /// <summary>Seeds the masks of dropout.</summary>
    public ulong Seed { get; internal set; }

    /// <summary>The class of each sample.</summary>
    public Span<int> Labels => labels.AsSpan(0, Count);

    /// <summary>A static sample, or a sequence as [step, ...], in row-major order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int sample) => values.AsSpan(sample * sampleLength, sampleLength);

    /// <summary>A sample of spikes. Each step starts a new word; its element i is bit i % 64 of word i / 64. Spare bits are 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ulong> Spikes(int sample) => spikes.AsSpan(sample * sampleLength, sampleLength);

    internal static int WordsPerStep(int size) => (size + 63) / 64;

    internal void Resize(int count) => Resize(count, count, 0);

    internal void Resize(int count, int total, int first)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)labels.Length, nameof(count));
        (Count, Total, First) = (count, total, first);
    }
}
