using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>The spikes of one sample, as bits in the layout of a batch.</summary>
internal sealed class SpikeRaster(int steps, int size)
{
    private readonly int wordsPerStep = Batch.WordsPerStep(size);

    public int Steps => steps;

    public ulong[] Words { get; } = new ulong[steps * Batch.WordsPerStep(size)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int step, int element) => Words[(step * wordsPerStep) + (element >> 6)] |= 1UL << element;
}

/// <summary>Samples that are kept as bits, so that reading one into a batch is a copy.</summary>
internal sealed class SpikeDataset : StoredDataset
{
    private readonly ByteStore bits;
    private readonly int wordsPerStep;

    /// <summary>Has <paramref name="draw"/> set the spikes of each sample in turn, on an empty raster.</summary>
    public SpikeDataset(IReadOnlyList<int> shape, int steps, Labels labels, DataOptions options, Action<int, SpikeRaster> draw)
        : base(InputKind.Spikes, shape, steps, labels)
    {
        DataLimits.Check(null, "the number of steps", steps, DataLimits.Steps);
        DataLimits.Check(null, "the size of a sample over all steps", steps * DataLimits.Product(shape), 8L * DataLimits.SampleElements);
        wordsPerStep = Batch.WordsPerStep(Size);
        var writer = new StoreWriter(options.MemoryBudget);
        var raster = new SpikeRaster(steps, Size);
        for (int index = 0; index < Count; index++)
        {
            Array.Clear(raster.Words);
            draw(index, raster);
            writer.Write(MemoryMarshal.AsBytes(raster.Words.AsSpan()));
        }

        bits = writer.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ReadSpikes(int index, Span<ulong> words) =>
        bits.CopyTo(8L * index * Steps * wordsPerStep, MemoryMarshal.AsBytes(words[..(Steps * wordsPerStep)]));

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(int index, Span<float> values)
    {
        values[..(Steps * Size)].Clear();
        Span<byte> scratch = stackalloc byte[ByteStore.ScratchBytes];
        for (int done = 0, total = Steps * wordsPerStep; done < total;)
        {
            int count = Math.Min(total - done, scratch.Length / 8);
            foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bits.Read(8 * (((long)index * total) + done), scratch[..(8 * count)])))
            {
                (int step, int place) = Math.DivRem(done++, wordsPerStep);
                for (ulong rest = word; rest != 0; rest &= rest - 1)
                    values[(step * Size) + (64 * place) + BitOperations.TrailingZeroCount(rest)] = 1;
            }
        }
    }
}
