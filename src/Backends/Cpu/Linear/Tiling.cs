namespace SnnCompiler.Backends.Cpu;

/// <summary>Splits a row into as few tiles of whole cache lines as fit the registers. The first ones may be a line wider.</summary>
internal sealed class Tiling
{
    private readonly int vectorsPerLine, narrow, wideTiles;

    public Tiling(int floats, Isa isa, int mostVectors)
    {
        vectorsPerLine = Layout.Line / isa.Unit;
        int lines = floats / Layout.Line, most = Math.Max(1, mostVectors / vectorsPerLine);
        Count = (lines + most - 1) / most;
        (narrow, wideTiles) = (lines / Count, lines % Count);
    }

    public int Count { get; }

    /// <summary>The floats in the widest tile.</summary>
    public int Widest => (narrow + Math.Min(wideTiles, 1)) * Layout.Line;

    /// <summary>The code of a tile's first column. The tile after the last starts at the row's end.</summary>
    public string Start(string tile) =>
        wideTiles == 0 ? $"{tile} * {narrow * Layout.Line}" : $"({tile} * {narrow} + Math.Min({tile}, {wideTiles})) * {Layout.Line}";

    /// <summary>Calls the method for the width of <c>tile</c>; <paramref name="write"/> makes one for a number of vectors.</summary>
    public void Call(CodeWriter code, Func<int, string> write, string arguments)
    {
        if (wideTiles == 0)
        {
            code.Line($"{write(narrow * vectorsPerLine)}({arguments});");
            return;
        }

        code.Line($"if (tile < {wideTiles})", $"{write((narrow + 1) * vectorsPerLine)}({arguments});");
        code.Line("else", $"{write(narrow * vectorsPerLine)}({arguments});");
    }
}
