using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>The class of each sample of a split and, where it is known, the recording session that the sample is from.</summary>
internal sealed record Labels(int[] Values, IReadOnlyList<string> Classes, int[]? Sessions = null);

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

