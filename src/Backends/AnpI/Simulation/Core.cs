using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SnnCompiler.Backends.AnpI;

/// <summary>One layer of the chip at work on one sample. It keeps every step, for the host and for learning.</summary>
internal sealed class Core(Crossbar crossbar, SpikeTrain inputs, int steps, int largestPotential)
{
    private readonly int[] pacemakers = [.. Enumerable.Range(crossbar.Layer.Inputs, crossbar.Layer.Slots - crossbar.Layer.Inputs)];
    private readonly int[] resting = new int[crossbar.Stride], state = new int[crossbar.Stride];

    public Crossbar Crossbar => crossbar;

    public MappedLayer Layer => crossbar.Layer;

    public SpikeTrain Inputs => inputs;

    public SpikeTrain Spikes { get; } = new(crossbar.Layer.Neurons, steps);

    /// <summary>The sum of the weights that reached each neuron, as [step, <see cref="Crossbar.Stride"/>].</summary>
    public int[] Currents { get; } = new int[steps * crossbar.Stride];

    /// <summary>Each potential before the reset, laid out like <see cref="Currents"/>.</summary>
    public int[] Potentials { get; } = new int[steps * crossbar.Stride];

    /// <summary>Each spike reaches every neuron in use, whatever its weight.</summary>
    public long ForwardSops => (inputs.Count + ((long)pacemakers.Length * steps)) * Layer.Neurons;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        Array.Clear(state);
        Array.Clear(resting);
        Spikes.Clear();
        crossbar.Accumulate(pacemakers, resting);
        for (int step = 0; step < steps; step++)
        {
            Span<int> currents = Currents.AsSpan(step * crossbar.Stride, crossbar.Stride);
            resting.CopyTo(currents);
            crossbar.Accumulate(inputs[step], currents);
            Fire(ref currents[0], ref Potentials[step * crossbar.Stride]);
            Spikes.EndStep(step);
        }
    }

    /// <summary>
    /// What the host reads as [step, neuron], times <paramref name="unit"/>: spikes, or the rise of a readout's potential in each step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadOutput(Span<float> values, int stride, float unit = 1)
    {
        Spikes.CopyTo(values, stride);
        for (int step = 0; Layer.Threshold is null && step < steps; step++)
        {
            for (int neuron = 0, i = step * crossbar.Stride; neuron < Layer.Neurons; neuron++, i++)
                values[(step * stride) + neuron] = (Potentials[i] - (step == 0 ? 0L : Potentials[i - crossbar.Stride])) * unit;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fire(ref int currents, ref int potentials)
    {
        // The padding stays at zero, below any threshold, and nothing can pass a readout's bound.
        Vector256<int> bound = Vector256.Create(Layer.Threshold - 1 ?? int.MaxValue);
        Vector256<int> top = Vector256.Create(largestPotential), bottom = ~top;
        ref int kept = ref state[0];
        int shift = Layer.LeakShift;
        for (int column = 0; column < Layer.Neurons; column += Crossbar.Tile)
        {
            ulong bits = 0;
            for (int lane = 0; lane < Crossbar.Tile; lane += 8)
            {
                nuint i = (nuint)(column + lane);
                Vector256<int> leaked = Vector256.LoadUnsafe(ref kept, i) >> shift;
                Vector256<int> u = Vector256.Clamp(Vector256.AddSaturate(leaked, Vector256.LoadUnsafe(ref currents, i)), bottom, top);
                Vector256<int> fires = Vector256.GreaterThan(u, bound);
                u.StoreUnsafe(ref potentials, i);
                Vector256.AndNot(u, fires).StoreUnsafe(ref kept, i);
                bits |= (ulong)fires.ExtractMostSignificantBits() << lane;
            }

            Spikes.Add(column, bits);
        }
    }
}
