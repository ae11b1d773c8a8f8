using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// Updates one layer's integer weights. Each neuron's change at each step is put in fixed point; a weight sums those of the steps at which
/// its slot fired, rounds the sum stochastically, and saturates. The auxiliary neuron's row is left alone.
/// </summary>
internal sealed class Plasticity(Core core, int steps)
{
    private const int FractionBits = 16;

    private readonly int stride = core.Crossbar.Stride;
    private readonly int[] changes = new int[steps * core.Crossbar.Stride];

    // For each slot, how often it fired, and where the changes of those steps start.
    private readonly int[] counts = new int[core.Layer.PlasticSlots], firings = new int[core.Layer.PlasticSlots * steps];

    /// <param name="deltas">The gradient of the current, as [step, stride].</param>
    /// <param name="rate">How many units a gradient of 1 takes from a weight.</param>
    /// <param name="key">Seeds the rounding.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(float[] deltas, float rate, uint key)
    {
        SetChanges(deltas, rate);
        ListFirings();
        Vector256<int> top = Vector256.Create(core.Crossbar.LargestWeight);
        for (int column = 0; column < stride; column += Crossbar.Tile)
        {
            ref int tile = ref changes[column];
            for (int slot = 0; slot < counts.Length; slot++)
            {
                if (counts[slot] == 0)
                    continue;
                Vector256<int> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                foreach (int start in firings.AsSpan(slot * steps, counts[slot]))
                {
                    ref int row = ref Unsafe.Add(ref tile, start);
                    a += Vector256.LoadUnsafe(ref row);
                    b += Vector256.LoadUnsafe(ref row, 8);
                    c += Vector256.LoadUnsafe(ref row, 16);
                    d += Vector256.LoadUnsafe(ref row, 24);
                    e += Vector256.LoadUnsafe(ref row, 32);
                    f += Vector256.LoadUnsafe(ref row, 40);
                    g += Vector256.LoadUnsafe(ref row, 48);
                    h += Vector256.LoadUnsafe(ref row, 56);
                }

                Span<short> weights = core.Crossbar.Row(slot).Slice(column, Crossbar.Tile);
                Vector256<uint> place = Vector256<uint>.Indices + Vector256.Create(key + (uint)((slot * core.Layer.Neurons) + column));
                Add(ref weights[0], a, b, place, top);
                Add(ref weights[16], c, d, place + Vector256.Create(16u), top);
                Add(ref weights[32], e, f, place + Vector256.Create(32u), top);
                Add(ref weights[48], g, h, place + Vector256.Create(48u), top);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref short weights, Vector256<int> lower, Vector256<int> upper, Vector256<uint> place, Vector256<int> top)
    {
        Vector256<short> old = Vector256.LoadUnsafe(ref weights);
        lower = Vector256.WidenLower(old) + Round(lower, place);
        upper = Vector256.WidenUpper(old) + Round(upper, place + Vector256.Create(8u));
        Vector256.Narrow(Vector256.Clamp(lower, ~top, top), Vector256.Clamp(upper, ~top, top)).StoreUnsafe(ref weights);
    }

    // The random fraction is a hash of the key and the weight's place, so it depends on neither the order of work nor the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Round(Vector256<int> change, Vector256<uint> place)
    {
        Vector256<uint> hash = place * 0x9E3779B1;
        hash = (hash ^ (hash >> 15)) * 0x85EBCA6B;
        return (change + (hash >> (32 - FractionBits)).AsInt32()) >> FractionBits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetChanges(float[] deltas, float rate)
    {
        // The bound keeps a sum over all steps within 32 bits.
        Vector256<float> factor = Vector256.Create(-rate * (1 << FractionBits)), bound = Vector256.Create((float)((1 << 30) / steps));
        int neurons = core.Layer.Neurons;
        for (int start = 0; start < changes.Length; start += stride)
        {
            for (int i = start; i < start + neurons; i += 8)
            {
                Vector256<float> change = Vector256.ClampNative(Vector256.LoadUnsafe(ref deltas[i]) * factor, -bound, bound);
                Vector256.ConvertToInt32Native(Vector256.Round(change)).StoreUnsafe(ref changes[i]);
            }

            changes.AsSpan(start + neurons, -neurons & 7).Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListFirings()
    {
        Array.Clear(counts);
        for (int step = 0; step < steps; step++)
        {
            foreach (int slot in core.Inputs[step])
                firings[(slot * steps) + counts[slot]++] = step * stride;
            for (int slot = core.Layer.Inputs; slot < counts.Length; slot++)
                firings[(slot * steps) + counts[slot]++] = step * stride;
        }
    }
}
