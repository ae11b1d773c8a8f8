namespace SnnCompiler.Backends.Cpu;

/// <summary>A sum of rows that stays in so many registers.</summary>
internal sealed class RowSum(Isa isa, int vectors)
{
    private IEnumerable<int> All => Enumerable.Range(0, vectors);

    public void Load(CodeWriter code, string start) => code.Lines(All.Select(j => $"V sum{j} = {Code.Load(start, j * isa.Unit)};"));

    /// <summary>Adds a row, times its event's value unless that is a spike.</summary>
    public void Add(CodeWriter code, string row, string? value)
    {
        code.Line($"Cursor<float> row = {row};");
        if (value is not null)
            code.Line($"V value = Simd.Create({value});");
        code.Lines(All.Select(j => value is null
            ? $"sum{j} += {Code.Load("row", j * isa.Unit)};"
            : $"sum{j} = Simd.MultiplyAddEstimate({Code.Load("row", j * isa.Unit)}, value, sum{j});"));
    }

    public void Store(CodeWriter code, string result) => code.Lines(All.Select(j => Code.Store($"sum{j}", result, j * isa.Unit)));
}
