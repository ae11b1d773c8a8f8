namespace SnnCompiler.Backends.Cpu;

/// <summary>Splits a row into as few tiles as fit the registers, the first ones at most one vector wider than the rest.</summary>
internal sealed class Tiling
{
    private readonly int unit, narrow, wideTiles;

    public Tiling(int floats, Isa isa, int mostVectors)
    {
        int vectors = floats / (unit = isa.Unit);
        Count = (vectors + mostVectors - 1) / mostVectors;
        (narrow, wideTiles) = (vectors / Count, vectors % Count);
    }

    public int Count { get; }

    /// <summary>The code of a tile's first column. The tile after the last starts at the row's end.</summary>
    public string Start(string tile) => wideTiles == 0 ? $"{tile} * {narrow * unit}" : $"({tile} * {narrow} + Math.Min({tile}, {wideTiles})) * {unit}";

    /// <summary>Calls the method for the width of the tile numbered <c>tile</c>; <paramref name="write"/> makes one for a number of vectors.</summary>
    public void Call(CodeWriter code, Func<int, string> write, string arguments)
    {
        if (wideTiles == 0)
        {
            code.Line($"{write(narrow)}({arguments});");
            return;
        }

        code.Line($"if (tile < {wideTiles})", $"{write(narrow + 1)}({arguments});");
        code.Line("else", $"{write(narrow)}({arguments});");
    }
}
