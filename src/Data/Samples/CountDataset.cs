using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Frames of event counts. Only the cells that have events are kept, each with its exact count.</summary>
internal sealed class CountDataset : StoredDataset
{
    private readonly ByteStore entries;
    private readonly long[] starts;

    public CountDataset(IReadOnlyList<int> shape, int steps, Labels labels, DataOptions options, Func<int, IEnumerable<int>> cells)
        : base(InputKind.Sequence, shape, steps, labels)
    {
        starts = new long[Count + 1];
        var writer = new StoreWriter(options.MemoryBudget);
        for (int index = 0; index < Count; index++)
        {
            Entry[] counted = [.. cells(index).CountBy(cell => cell).Select(count => new Entry(count.Key, count.Value))];
            writer.Write(MemoryMarshal.AsBytes(counted.AsSpan()));
            starts[index + 1] = writer.Length;
        }

        entries = writer.Finish();
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(int index, Span<float> values)
    {
        values[..(Steps * Size)].Clear();
        Span<byte> scratch = stackalloc byte[ByteStore.ScratchBytes];
        for (long place = starts[index], end = starts[index + 1]; place < end; place += scratch.Length)
        {
            ReadOnlySpan<byte> bytes = entries.Read(place, scratch[..(int)Math.Min(scratch.Length, end - place)]);
            foreach (Entry entry in MemoryMarshal.Cast<byte, Entry>(bytes))
                values[entry.Cell] = entry.Count;
        }
    }

    private readonly record struct Entry(int Cell, int Count);
}
