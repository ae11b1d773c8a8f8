using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// An ONNX tensor that an IR node holds. Reshapes and transposes change only the view, so that those which cancel, or which a dense
/// layer can take into its weights, cost nothing. The batch is the outermost part of axis 0.
/// </summary>
internal sealed record View(Node Node, IReadOnlyList<int> Dims) : OnnxValue(Dims)
{
    // Laying out a constant takes tables of this size, however small the file that asks for it.
    private const int MostValues = 1 << 24;

    /// <summary>The transposition from the node's order of elements to the tensor's, or null if they are the same.</summary>
    public Transposition? Pending { get; init; }

    /// <summary>Set for a quantised tensor. The node then holds the real numbers that it stands for.</summary>
    public Coding? Coding { get; init; }

    public int Batch => Import.Dims.Size(Dims) / Node.Shape.Size;

    /// <summary>The tensor's shape for one sample, with the same number of axes.</summary>
    public int[] SampleDims => [.. Dims.Select((length, axis) => axis == 0 ? length / Batch : length)];

    /// <summary>The shape that the IR would give one sample.</summary>
    public Shape NaturalShape => new(SampleDims is [1, _, ..] ? SampleDims.Skip(1) : SampleDims.DefaultIfEmpty(1));

    public static View Of(Node node, IReadOnlyList<int> dims)
    {
        Limits.Check($"the size of {node.Name}", node.Shape.Size, 1, MostValues);
        Limits.Check($"the size of a batch of {node.Name}", dims.Aggregate(1L, (size, length) => size * length), 1, int.MaxValue);
        return new View(node, dims);
    }

    /// <summary>For each element of a sample, its place in the node.</summary>
    public int[] Places() =>
        Pending is null ? [.. Enumerable.Range(0, Node.Shape.Size)] : Import.Dims.Transposing(Pending.Source, Pending.Axes);

    /// <summary>The view with its axes permuted, or null if that does not combine with the pending transposition.</summary>
    public View? Transposed(IReadOnlyList<int> axes)
    {
        int[] sample = SampleDims;
        List<int> moving = [.. Enumerable.Range(0, Rank).Where(axis => sample[axis] > 1)];
        int[] order = [.. axes.Where(moving.Contains).Select(axis => moving.IndexOf(axis))];
        View result = this with { Dims = Import.Dims.Pick(Dims, axes) };
        if (IsIdentity(order))
            return result;

        var lengths = new Shape(Import.Dims.Pick(sample, moving));
        if (Pending is null)
            return result with { Pending = new Transposition(lengths, order) };
        if (!lengths.SequenceEqual(Import.Dims.Pick(Pending.Source, Pending.Axes)))
            return null;
        int[] combined = Import.Dims.Pick(Pending.Axes, order);
        return result with { Pending = IsIdentity(combined) ? null : Pending with { Axes = combined } };
    }

    public bool HasOrderOf(View other) =>
        Pending?.Source == other.Pending?.Source && (Pending?.Axes ?? []).SequenceEqual(other.Pending?.Axes ?? []);

    private static bool IsIdentity(int[] axes) => axes.SequenceEqual(Enumerable.Range(0, axes.Length));
}

/// <summary>Axis i of the result is axis <c>Axes[i]</c> of <paramref name="Source"/>.</summary>
internal sealed record Transposition(Shape Source, IReadOnlyList<int> Axes);

/// <summary>A stored integer stands for (stored - <paramref name="Zero"/>) * <paramref name="Scale"/>.</summary>
internal readonly record struct Coding(float Scale, float Zero);
