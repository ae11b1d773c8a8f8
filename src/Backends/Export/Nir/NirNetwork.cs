using PureHDF;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>A node that is being written. <paramref name="Shape"/> is that of its output.</summary>
internal sealed record Unit(string Name, string Type, Shape Shape)
{
    /// <summary>Each a scalar or a <see cref="Field"/>.</summary>
    public Dictionary<string, object> Fields { get; } = [];

    /// <summary>Whether the node stays silent until it gets an input.</summary>
    public bool RestsAtZero =>
        !Values("bias").Concat(Values("v_leak")).Any(value => value != 0)
            && !Values("v_threshold").Concat(Values("threshold")).Any(value => value < 0);

    public IEnumerable<double> Values(string field) => (Fields.GetValueOrDefault(field) as Field)?.Values switch
    {
        float[] singles => singles.Select(value => (double)value),
        double[] doubles => doubles,
        _ => [],
    };
}

/// <summary>An array of a node, in row-major order.</summary>
internal sealed record Field(Array Values, IReadOnlyList<int> Dims)
{
    public static Field Ints(params IReadOnlyList<int> values) => new(values.Select(value => (long)value).ToArray(), [values.Count]);
}

/// <summary>A node's output, some steps late.</summary>
internal sealed record Source(Unit Unit, int Delay = 0);

internal sealed record Link(Source From, Unit To)
{
    public NirEdge Edge => new(From.Unit.Name, To.Name);
}

/// <summary>The nodes and edges of a NIR graph that is being written.</summary>
internal sealed class NirNetwork
{
    private const string Version = "1.0.7";

    private readonly HashSet<string> names = [];

    public List<Unit> Units { get; } = [];

    public List<Link> Links { get; } = [];

    public static CompileException Refuse(string layer, string reason) => Catalog.NotInNir.With(layer, reason).ToException();

    public Unit Add(string hint, string type, Shape shape, IEnumerable<Source> sources,
        params IEnumerable<(string Name, object Value)> fields)
    {
        // A slash would start a group in HDF5, and a dot a nested graph in NIR.
        string stem = string.Concat(hint.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_').DefaultIfEmpty('_')), name = stem;
        for (int suffix = 2; !names.Add(name); suffix++)
            name = $"{stem}_{Numbers.Format(suffix)}";

        var unit = new Unit(name, type, shape);
        foreach ((string field, object value) in fields)
            unit.Fields[field] = value;
        Units.Add(unit);
        Links.AddRange(sources.Select(source => new Link(source, unit)));
        return unit;
    }

    public Unit Scale(string hint, Shape shape, IEnumerable<Source> sources, IEnumerable<float> factors) =>
        Add(hint, "Scale", shape, sources, ("scale", new Field(factors.ToArray(), shape)));

    /// <summary>Older readers lack NIR's own Identity node.</summary>
    public Unit Identity(string hint, Shape shape, IEnumerable<Source> sources) =>
        Scale(hint, shape, sources, Enumerable.Repeat(1f, shape.Size));

    public byte[] ToBytes(Dictionary<string, object> metadata)
    {
        var nodes = new H5Group();
        foreach (Unit unit in Units)
            nodes[unit.Name] = Group(unit.Fields.Append(new("type", unit.Type)));
        var edges = new Field(Links.SelectMany(link => new[] { link.Edge.From, link.Edge.To }).ToArray(), [Links.Count, 2]);
        var file = new H5File
        {
            ["version"] = Version,
            ["node"] = Group([new("type", "NIRGraph"), new("nodes", nodes), new("edges", edges), new("metadata", Group(metadata))]),
        };

        using var stream = new MemoryStream();
        file.Write(stream);
        return stream.ToArray();
    }

    private static H5Group Group(IEnumerable<KeyValuePair<string, object>> members)
    {
        var group = new H5Group();
        foreach ((string name, object value) in members)
            group[name] = value is Field field ? new H5Dataset(field.Values, fileDims: [.. field.Dims.Select(length => (ulong)length)])
                : value;
        return group;
    }
}
