using System.Globalization;
using System.Numerics;

namespace SnnCompiler.Frontend.Import;

/// <summary>Index arithmetic on ONNX shapes, which unlike the IR's may be scalar or empty. All is row-major.</summary>
internal static class Dims
{
    private const int MaxRank = 32;

    public static int Size(IEnumerable<int> dims) => dims.Aggregate(1, (size, length) => size * length);

    /// <summary>
    /// The number of elements, or null if a length is negative or the lengths other than 0 multiply past <paramref name="limit"/>.
    /// </summary>
    public static int? SizeWithin<T>(IReadOnlyCollection<T> dims, int limit)
        where T : IBinaryInteger<T> =>
        dims.Count > MaxRank || dims.Any(T.IsNegative)
            || dims.Aggregate(1.0, (size, length) => size * Math.Max(1, double.CreateChecked(length))) > limit
            ? null
            : Size(dims.Select(int.CreateChecked));

    public static string Format<T>(IEnumerable<T> dims)
        where T : IFormattable =>
        $"[{string.Join(", ", dims.Take(MaxRank).Select(length => length.ToString(null, CultureInfo.InvariantCulture)))}]";

    public static int[] Strides(IReadOnlyList<int> dims) => [.. dims.Select((_, axis) => Size(dims.Skip(axis + 1)))];

    public static int[] With(IReadOnlyList<int> dims, int axis, int length) => [.. dims.Select((old, i) => i == axis ? length : old)];

    /// <summary>The shape that both broadcast to, or null if there is none.</summary>
    public static int[]? Broadcast(IReadOnlyList<int> a, IReadOnlyList<int> b)
    {
        int rank = Math.Max(a.Count, b.Count);
        (int A, int B)[] pairs = [.. Padded(a, rank).Zip(Padded(b, rank))];
        bool fits = pairs.All(pair => pair.A == pair.B || pair.A == 1 || pair.B == 1);
        return fits ? [.. pairs.Select(pair => pair.A == 1 ? pair.B : pair.A)] : null;
    }

    /// <summary>For each element of a result, the element of <paramref name="source"/> that broadcasts to it.</summary>
    public static int[] Broadcasting(IReadOnlyList<int> source, IReadOnlyList<int> result)
    {
        int[] padded = Padded(source, result.Count);
        return Walk(result, [.. Strides(padded).Select((stride, axis) => padded[axis] == 1 ? 0 : stride)]);
    }

    /// <summary>For each element of a transposed tensor, its place before.</summary>
    public static int[] Transposing(IReadOnlyList<int> source, IReadOnlyList<int> axes) =>
        Walk(Pick(source, axes), Pick(Strides(source), axes));

    public static T[] Pick<T>(IReadOnlyList<T> values, IEnumerable<int> places) => [.. places.Select(place => values[place])];

    /// <summary>The offset of each element of a tensor whose axes have the given strides.</summary>
    public static int[] Walk(IReadOnlyList<int> dims, IReadOnlyList<int> strides, int start = 0)
    {
        int[] offsets = new int[Size(dims)];
        if (offsets.Length == 0)
            return offsets;
        offsets[0] = start;
        for (int axis = dims.Count - 1, filled = 1; axis >= 0; filled *= dims[axis--])
        {
            for (int i = filled, end = filled * dims[axis], stride = strides[axis]; i < end; i++)
                offsets[i] = offsets[i - filled] + stride;
        }

        return offsets;
    }

    /// <summary>The shape with leading ones up to <paramref name="rank"/>.</summary>
    public static int[] Padded(IReadOnlyList<int> dims, int rank) => [.. Enumerable.Repeat(1, rank - dims.Count), .. dims];

    /// <summary>The permutation that undoes one.</summary>
    public static int[] Inverse(int[] axes) => [.. Enumerable.Range(0, axes.Length).Select(axis => Array.IndexOf(axes, axis))];
}
