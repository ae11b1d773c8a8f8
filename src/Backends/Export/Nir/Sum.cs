using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>A value of the network as NIR has it: the sum of some nodes' outputs, and an offset that no node adds yet.</summary>
/// <param name="Shape">The shape in the NIR graph, which follows a reshape only when a node needs it to.</param>
/// <param name="Sources">The nodes.</param>
/// <param name="Offset">One number for each element.</param>
internal sealed record Sum(Shape Shape, IReadOnlyList<Source> Sources, float[]? Offset = null)
{
    public Sum(Unit unit)
        : this(unit.Shape, [new Source(unit)])
    {
    }

    /// <summary>A source with a bias that feeds nothing else, and so can take the offset.</summary>
    public Unit? Host { get; init; }

    public static Sum Of(IReadOnlyList<Sum> terms)
    {
        float[][] offsets = [.. terms.Select(term => term.Offset).OfType<float[]>()];
        float[]? offset = offsets.Length == 0 ? null : offsets.Aggregate((a, b) => [.. a.Zip(b, (x, y) => x + y)]);
        Shape shape = (terms.FirstOrDefault(term => term.Sources.Count > 0) ?? terms[0]).Shape;
        return new(shape, [.. terms.SelectMany(term => term.Sources)], offset)
        {
            Host = terms.Select(term => term.Host).FirstOrDefault(host => host is not null),
        };
    }
}
