using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Samples that are the rows of an array, converted to floats as they are read.</summary>
internal sealed class ArrayDataset(NdArray rows, InputKind kind, IReadOnlyList<int> shape, int steps, float divisor, Labels labels)
    : StoredDataset(kind, shape, steps, labels)
{
    /// <summary>Images of one byte for each value, one after another.</summary>
    public static ArrayDataset OfImages(string path, int[] shape, ByteStore pixels, Labels labels)
    {
        var rows = new NdArray(path, ElementType.Byte, [labels.Values.Length, .. shape], pixels);
        return new ArrayDataset(rows, InputKind.Static, shape, steps: 1, divisor: byte.MaxValue, labels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(int index, Span<float> values) => rows.Read((long)index * Steps * Size, values[..(Steps * Size)], divisor);
}
