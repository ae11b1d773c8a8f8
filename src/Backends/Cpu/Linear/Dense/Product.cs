namespace SnnCompiler.Backends.Cpu;

/// <summary>A call of the runtime's matrix product: result = start + left * right.</summary>
internal sealed record Product(Product.View Left, Product.Rows Right, Product.Rows Start, Product.Rows Result, object Columns)
{
    public string Call =>
        $"Products.Multiply({Left.Place}, {Left.Down.Offsets}, {Left.Down.Count}, {Left.Across.Offsets}, {Left.Across.Count}, "
        + $"{Right.Place}, {Right.Pitch}, {Start.Place}, {Start.Pitch}, {Result.Place}, {Result.Pitch}, {Columns});";

    /// <summary>A matrix whose rows lie <paramref name="Pitch"/> floats apart. With a pitch of 0, one row stands for all.</summary>
    public sealed record Rows(string Place, long Pitch = 0);

    /// <summary>A table of offsets, and how many of them count.</summary>
    public sealed record Axis(string Offsets, object Count);

    /// <summary>A matrix whose element lies at the sum of an offset of each axis.</summary>
    public sealed record View(string Place, Axis Down, Axis Across);
}
