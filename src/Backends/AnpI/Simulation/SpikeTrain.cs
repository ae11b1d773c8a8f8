using System.Numerics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Backends.AnpI;

/// <summary>The spikes of one layer in one sample, as a list of neurons for each step.</summary>
internal sealed class SpikeTrain(int neurons, int steps)
{
    private readonly int[] events = new int[neurons * steps];
    private readonly int[] starts = new int[steps + 1];

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int step] => events.AsSpan(starts[step], starts[step + 1] - starts[step]);

    public void Clear() => Count = 0;

    /// <summary>Adds neuron <paramref name="first"/> + i to the current step for each bit i that is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int first, ulong bits)
    {
        int count = Count;
        for (; bits != 0; bits &= bits - 1)
            events[count++] = first + BitOperations.TrailingZeroCount(bits);
        Count = count;
    }

    public void EndStep(int step) => starts[step + 1] = Count;

    /// <summary>Writes zeros and ones as [step, neuron], with rows <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(Span<float> values, int stride)
    {
        values.Clear();
        for (int step = 0; step < steps; step++)
        {
            foreach (int neuron in this[step])
                values[(step * stride) + neuron] = 1;
        }
    }
}
