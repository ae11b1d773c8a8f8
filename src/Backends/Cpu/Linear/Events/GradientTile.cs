using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The inner loop of <see cref="EventBackward"/>: a tile of one input's weights, of their gradient, or of both stays in registers while
/// that input's events stream by. Each vector of the incoming gradient is loaded once, and serves both results.
/// </summary>
internal sealed class GradientTile(LinearLayer layer, Isa isa, bool ofInput, bool ofWeights)
{
    /// <summary>Whether the events have values to multiply by.</summary>
    public bool HasValues => !layer.X.IsBits && ofWeights;

    /// <summary>How many vectors of weights a tile can take: each needs a register for itself, for its gradient, or both.</summary>
    public int MostVectors => ofInput && ofWeights ? (isa.Registers - 4) / 2 : Math.Min(isa.Registers - 3, 20);

    private string Dot => Code.Load("dots", $"e * {isa.Unit}");

    /// <summary>Declares <c>dots</c>, where each event's dot product stays a vector while tiles add to it.</summary>
    public void DeclareDots(CodeWriter code, string mostEvents)
    {
        if (ofInput)
            code.Line(layer.Scratch("float", "dots", $"{mostEvents} * {isa.Unit}L"));
    }

    /// <summary>Adds each event's dot product to its <paramref name="total"/>, and leaves zeros for the next input.</summary>
    public void FinishDots(CodeWriter code, string total)
    {
        if (!ofInput)
            return;
        using (code.Block(Code.For("e", "length")))
            code.Lines([$"{total} += Lanes.Sum({Dot});", Code.Store("V.Zero", "dots", $"e * {isa.Unit}")]);
    }

    /// <summary>For the <c>length</c> events from <c>start</c> on.</summary>
    public string Arguments(string d, string row, string gradient) => Signature(
        $"{d}, list + start, length", "values + start", $"{layer.Weight.Field} + {row}, dots", gradient);

    /// <summary>Writes the method, and gives its name.</summary>
    public string Write(int taps, int vectors, long eventStride, int tapStride)
    {
        // A later tap of the window is an earlier position of the output.
        Cell[] cells =
        [
            .. from tap in Enumerable.Range(0, taps)
               from vector in Enumerable.Range(0, vectors)
               let column = vector * isa.Unit
               select new Cell((tap * vectors) + vector, column + (tap * layer.Pitch), column - (tap * tapStride)),
        ];
        string summary = $"{taps} x {vectors * isa.Unit} weights of one input of {layer.Name}.";
        string parameters = Signature(
            "Cursor<float> d, Cursor<int> list, nint length", "Cursor<float> values", "Cursor<float> weights, Cursor<float> dots",
            "Cursor<float> gradient");
        void Body(CodeWriter code) => isa.ForEachPart(code, part => Pass(code, cells, part, eventStride));
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, Body, isStatic: true);
    }

    private string Signature(string always, string values, string input, string weights) =>
        always + (HasValues ? $", {values}" : "") + (ofInput ? $", {input}" : "") + (ofWeights ? $", {weights}" : "");

    private void Pass(CodeWriter code, Cell[] cells, string part, long eventStride)
    {
        string Load(string cursor, Cell cell) => Code.Load(cursor, $"{cell.Weight}{part}");
        if (ofInput)
            code.Lines(cells.Select(cell => $"V w{cell.Index} = {Load("weights", cell)};"));
        if (ofWeights)
            code.Lines(cells.Select(cell => $"V sum{cell.Index} = {(layer.SplitsInputs ? "V.Zero" : Load("gradient", cell))};"));
        using (code.Block(Code.For("e", "length")))
        {
            code.Line($"Cursor<float> patch = d + {Code.Times("(nint)list[e]", eventStride)}{part};");
            if (HasValues)
                code.Line("V value = Simd.Create(values[e]);");
            code.Line(ofInput ? $"V g, even = {Dot}{(cells.Length > 1 ? ", odd" : "")};" : "V g;");
            foreach ((int j, _, int patch) in cells)
                code.Line($"g = {Code.Load("patch", Numbers.Format(patch))};{ToSum(j)}{ToDot(j)}");
            if (ofInput)
                code.Line(Code.Store(cells.Length > 1 ? "even + odd" : "even", "dots", $"e * {isa.Unit}"));
        }

        if (ofWeights)
            code.Lines(cells.Select(cell => Code.Store($"sum{cell.Index}", "gradient", $"{cell.Weight}{part}")));
    }

    private string ToSum(int j) =>
        !ofWeights ? "" : HasValues ? $" sum{j} = Simd.MultiplyAddEstimate(g, value, sum{j});" : $" sum{j} += g;";

    // Two chains, because each multiply-add waits for the one before it.
    private string ToDot(int j)
    {
        string chain = j % 2 == 0 ? "even" : "odd";
        return !ofInput ? "" : j == 1 ? " odd = g * w1;" : $" {chain} = Simd.MultiplyAddEstimate(g, w{j}, {chain});";
    }

    /// <summary>One vector of the tile, with its offset in the weights and in an event's patch of the incoming gradient.</summary>
    private sealed record Cell(int Index, int Weight, int Patch);
}
