using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>A layer's integer weights, with one row for each slot, so that a spike selects one row.</summary>
internal sealed class Crossbar
{
    /// <summary>Rows are padded with zeros to a multiple of this: the columns that one pass of a kernel keeps in registers.</summary>
    public const int Tile = 64;

    private readonly short[] weights;

    // So many rows can be summed in 16 bits without overflow, which is twice as fast as in 32.
    private readonly int rowsInShortSum;

    public Crossbar(MappedLayer layer, LayerLimits limits)
    {
        (Layer, LargestWeight, Stride) = (layer with { Weights = [] }, limits.LargestWeight, Padded(layer.Neurons));
        rowsInShortSum = 1 << (16 - limits.WeightBits);
        weights = new short[layer.Slots * Stride];
        Write(layer.Weights);
    }

    /// <summary>The layer's settings, without its weights.</summary>
    public MappedLayer Layer { get; }

    public int LargestWeight { get; }

    public int Stride { get; }

    public static int Padded(int neurons) => (neurons + Tile - 1) / Tile * Tile;

    public Span<short> Row(int slot) => weights.AsSpan(slot * Stride, Stride);

    public short[] Read()
    {
        short[] values = new short[Layer.Slots * Layer.Neurons];
        for (int slot = 0; slot < Layer.Slots; slot++)
            Row(slot)[..Layer.Neurons].CopyTo(values.AsSpan(slot * Layer.Neurons));
        return values;
    }

    public void Write(ReadOnlySpan<short> values)
    {
        for (int slot = 0; slot < Layer.Slots; slot++)
            values.Slice(slot * Layer.Neurons, Layer.Neurons).CopyTo(Row(slot));
    }

    /// <summary>Adds the row of each slot to <paramref name="currents"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(ReadOnlySpan<int> slots, Span<int> currents)
    {
        nuint stride = (nuint)Stride;
        for (int first = 0; first < slots.Length; first += rowsInShortSum)
        {
            ReadOnlySpan<int> group = slots.Slice(first, Math.Min(rowsInShortSum, slots.Length - first));
            for (int column = 0; column < Stride; column += Tile)
            {
                Vector256<short> a = default, b = default, c = default, d = default;
                ref short tile = ref weights[column];
                foreach (int slot in group)
                {
                    ref short row = ref Unsafe.Add(ref tile, (nuint)slot * stride);
                    a += Vector256.LoadUnsafe(ref row);
                    b += Vector256.LoadUnsafe(ref row, 16);
                    c += Vector256.LoadUnsafe(ref row, 32);
                    d += Vector256.LoadUnsafe(ref row, 48);
                }

                ref int sums = ref currents.Slice(column, Tile)[0];
                AddWidened(a, ref sums, 0);
                AddWidened(b, ref sums, 16);
                AddWidened(c, ref sums, 32);
                AddWidened(d, ref sums, 48);
            }
        }
    }

    /// <summary>
    /// For each of the slots, sets its gradient to its row's product with <paramref name="deltas"/>, times <paramref name="unit"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(ReadOnlySpan<int> slots, ReadOnlySpan<float> deltas, float unit, Span<float> gradients)
    {
        foreach (int slot in slots)
        {
            ReadOnlySpan<short> row = weights.AsSpan(slot * Stride, deltas.Length);
            double sum = 0;
            for (int neuron = 0; neuron < deltas.Length; neuron++)
                sum += (double)deltas[neuron] * row[neuron];
            gradients[slot] = (float)(sum * unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWidened(Vector256<short> terms, ref int sums, nuint offset)
    {
        (Vector256.LoadUnsafe(ref sums, offset) + Vector256.WidenLower(terms)).StoreUnsafe(ref sums, offset);
        (Vector256.LoadUnsafe(ref sums, offset + 8) + Vector256.WidenUpper(terms)).StoreUnsafe(ref sums, offset + 8);
    }
}
