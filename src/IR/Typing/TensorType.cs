namespace SnnCompiler.IR;

/// <summary>What is known of a value's elements. Each kind includes the ones before it.</summary>
internal enum Kind
{
    /// <summary>Zero or one.</summary>
    Spikes,

    /// <summary>Any number, but expected to be mostly zero.</summary>
    Sparse,

    Dense,
}

/// <summary>How many copies of a value there are. An elementwise operation broadcasts each to the ones after it.</summary>
internal enum Extent
{
    /// <summary>One for the whole batch: a parameter, its gradient, or a statistic.</summary>
    Shared,

    /// <summary>One for each sample, the same at every step.</summary>
    Constant,

    /// <summary>One for each sample and step.</summary>
    Varying,
}

internal sealed record TensorType(Shape Shape, Kind Kind, Extent Extent)
{
    public static TensorType Shared(Shape shape) => new(shape, Kind.Dense, Extent.Shared);

    /// <summary>Whether work on the value can be done for its non-zero elements alone.</summary>
    public bool HasEvents => Kind != Kind.Dense;

    public override string ToString() => $"{Keywords.Of(Kind)} {Shape} {Keywords.Of(Extent)}";
}
