using System.Numerics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>Copies a value out of a kernel's layout.</summary>
internal sealed class Readout(Cursor<float> start, bool isBits, int row, Cursor<nint> offsets, int size, int steps)
{
    private readonly bool isContiguous = !isBits && Enumerable.Range(0, size).All(i => offsets[i] == i);

    /// <summary>Sums a sample's steps a vector at a time, if they lie as plain rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySum(int sample, Span<float> sums)
    {
        for (int i = 0; isContiguous && i < size; i += Vector<float>.Count)
        {
            Vector<float> sum = Vector<float>.Zero;
            for (nint step = 0; step < steps; step++)
                sum += Vector.LoadUnsafe(ref start[((((nint)sample * steps) + step) * row) + i]);
            for (int lane = 0; lane < Math.Min(Vector<float>.Count, size - i); lane++)
                sums[i + lane] = sum[lane];
        }

        return isContiguous;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int sample, Span<float> values)
    {
        for (int step = 0; step < steps; step++)
        {
            nint first = (((nint)sample * steps) + step) * row;
            Span<float> target = values.Slice(step * size, size);
            if (isContiguous)
                (start + first).Take(size).CopyTo(target);
            for (int i = 0; !isContiguous && i < target.Length; i++)
                target[i] = isBits ? Events.Bit(start.As<ulong>(), first + offsets[i]) : start[first + offsets[i]];
        }
    }
}
