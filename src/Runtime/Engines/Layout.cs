using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// Where a row-major tensor's elements lie in the <paramref name="length"/> floats that a kernel keeps it in: its index splits into
/// <paramref name="axes"/>, each with a stride. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Layout(int length, int[] axes, int[] strides)
{
    internal int Length => length;

    internal int Size => ProbeInfo.SizeOf(axes);

    internal static Layout Plain(int size) => new(size, [size], [1]);

    /// <summary>Writes a row-major tensor into its place.</summary>
    internal void Pack(ReadOnlySpan<float> logical, Span<float> physical) => Copy(logical, physical, 0, 0, 0, packs: true);

    /// <summary>Reads a tensor back in row-major order.</summary>
    internal void Unpack(ReadOnlySpan<float> physical, Span<float> logical) => Copy(physical, logical, 0, 0, 0, packs: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Copy(ReadOnlySpan<float> source, Span<float> target, int axis, int index, int offset, bool packs)
    {
        int count = axes[axis], stride = strides[axis];
        if (axis == axes.Length - 1)
        {
            CopyRun(source[(packs ? index : offset)..], packs ? 1 : stride, target[(packs ? offset : index)..], packs ? stride : 1, count);
            return index + count;
        }

        for (int i = 0; i < count; i++, offset += stride)
            index = Copy(source, target, axis + 1, index, offset, packs);
        return index;
    }

    // Inlined, its counters would be spilled.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CopyRun(ReadOnlySpan<float> source, int sourceStep, Span<float> target, int targetStep, int count)
    {
        for (int from = 0, to = 0; count > 0; count--, from += sourceStep, to += targetStep)
            target[to] = source[from];
    }
}
