using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>An array of a NIR file. A scalar has no dimensions.</summary>
internal sealed record NirArray(IReadOnlyList<int> Dims, double[] Values)
{
    public float[] ToFloats() => Array.ConvertAll(Values, value => (float)value);
}

/// <summary>An HDF5 group of a NIR file, in memory: a node, a graph's list of nodes, or metadata.</summary>
internal sealed class NirNode(string name)
{
    /// <summary>The names of the graphs around the node and its own, joined by dots.</summary>
    public string Name => name;

    public Dictionary<string, NirArray> Arrays { get; } = [];

    public Dictionary<string, string[]> Texts { get; } = [];

    public SortedDictionary<string, NirNode> Groups { get; } = new(StringComparer.Ordinal);

    public string Type => Text("type") ?? "";

    public string? Text(string field) => Texts.GetValueOrDefault(field)?.FirstOrDefault();

    public NirArray Array(string field) => Optional(field) ?? throw Malformed($"has no {field}");

    public NirArray? Optional(string field)
    {
        if (Arrays.GetValueOrDefault(field) is not { Values.Length: > 0 } array)
            return null;
        return array.Values.Any(double.IsNaN) ? throw Malformed($"has a {field} that is not a number") : array;
    }

    public int[]? Ints(string field) => Optional(field)?.Values.Select(int.CreateSaturating).ToArray();

    /// <summary>A field's value for each element of a layer. Files give it in full, for each channel, or as a scalar.</summary>
    public double[] Elements(string field, Shape shape, double? otherwise = null)
    {
        NirArray array = otherwise is { } value ? Optional(field) ?? new NirArray([], [value]) : Array(field);
        if (array.Values.Length == shape.Size)
            return array.Values;

        IReadOnlyList<int> dims = array.Dims is [var channels] && channels == shape.Channels
            ? [channels, .. Enumerable.Repeat(1, shape.Count - 1)]
            : [.. array.Dims.SkipWhile(length => length == 1)];
        return Dims.Broadcast(dims, shape)?.SequenceEqual(shape) == true
            ? Dims.Pick(array.Values, Dims.Broadcasting(dims, shape))
            : throw Malformed($"has a {field} of shape {Dims.Format(array.Dims)}, but gets an input of shape {shape}");
    }

    public CompileException Malformed(FormattableString fault) =>
        Catalog.BadNirNode.With(Name, Type, FormattableString.Invariant(fault)).ToException();
}
