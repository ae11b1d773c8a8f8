using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>What all data sets of this assembly share: a shape, and labels in memory.</summary>
internal abstract class StoredDataset(InputKind kind, IReadOnlyList<int> shape, int steps, Labels labels) : Dataset
{
    private readonly int[] values = labels.Values;

    public sealed override int Count => values.Length;

    public sealed override InputKind Kind => kind;

    public sealed override IReadOnlyList<int> Shape => shape;

    public sealed override int Steps => steps;

    public sealed override IReadOnlyList<string> Classes => labels.Classes;

    public int[]? Sessions => labels.Sessions;

    /// <summary>The number of elements in one step.</summary>
    protected int Size { get; } = (int)DataLimits.Product(shape);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override int Label(int index) => values[index];
}

/// <summary>Samples that are the rows of an array, converted to floats as they are read.</summary>
internal sealed class ArrayDataset(NdArray rows, InputKind kind, IReadOnlyList<int> shape, int steps, float divisor, Labels labels)
    : StoredDataset(kind, shape, steps, labels)
{
    public static ArrayDataset OfImages(NdArray rows, Labels labels) =>
        new(rows, InputKind.Static, rows.Shape[1..], 1, byte.MaxValue, labels);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(int index, Span<float> values) => rows.Read((long)index * Steps * Size, values[..(Steps * Size)], divisor);
}
