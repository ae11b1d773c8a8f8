using System.Collections;

namespace SnnCompiler.IR;

/// <summary>The dimensions of one sample at one step, channels first; or of a parameter, in PyTorch's order.</summary>
internal sealed class Shape : IReadOnlyList<int>, IEquatable<Shape>
{
    private readonly int[] dimensions;

    public Shape(params IEnumerable<int> dimensions)
    {
        this.dimensions = [.. dimensions];
        Limits.Check("the number of dimensions", Count, 1, Limits.Rank);
        Size = 1;
        foreach (int dimension in this.dimensions)
        {
            Limits.Check($"a dimension of {this}", dimension, 1, Limits.TensorElements);
            Limits.Check($"the size of {this}", (long)Size * dimension, 1, Limits.TensorElements);
            Size *= dimension;
        }
    }

    public int Count => dimensions.Length;

    public int Size { get; }

    public int Channels => dimensions[0];

    /// <summary>The number of elements in each channel.</summary>
    public int Positions => Size / Channels;

    public int this[int axis] => dimensions[axis];

    public static bool operator ==(Shape? left, Shape? right) => Equals(left, right);

    public static bool operator !=(Shape? left, Shape? right) => !Equals(left, right);

    public Shape WithChannels(int channels) => new([channels, .. dimensions.Skip(1)]);

    public bool Equals(Shape? other) => other is not null && dimensions.SequenceEqual(other.dimensions);

    public override bool Equals(object? obj) => Equals(obj as Shape);

    public override int GetHashCode() => dimensions.Aggregate(Count, (hash, dimension) => unchecked((hash * 31) + dimension));

    public IEnumerator<int> GetEnumerator() => ((IEnumerable<int>)dimensions).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => $"[{string.Join(", ", dimensions.Select(Numbers.Format))}]";
}
