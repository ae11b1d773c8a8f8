using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The event-driven forward pass: each output is a sum of rows of weights, one for each event that reaches it, held in registers and
/// stored once. Work is ordered by tiles of columns, so that a tile's weights stay in cache while the frames pass over them.
/// </summary>
internal sealed class EventForward(LinearLayer layer, EventIndex index, string bias)
{
    private const int FirstLevel = 40 << 10, SecondLevel = 800 << 10, ChunkPixels = 256;

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: one row of weights for each event.", index.Operations(layer), (code, isa) =>
    {
        var tiling = new Tiling(layer.Columns, isa, TileVectors(isa));
        code.Lines([$"int frames = {layer.Frames.Count};", Code.Share($"checked(frames * {tiling.Count})")]);
        using (code.Block("for (int item = first, count; item < end; item += count)"))
        {
            code.Line("int tile = item / frames, frame = item % frames;");
            code.Line($"count = Math.Min(end - item, {(layer.IsDense ? "frames - frame" : $"Math.Min(frames - frame, {Math.Max(1, ChunkPixels / layer.OutputPixels)})")});");
            tiling.Call(code, vectors => Tile(isa, vectors), $"{tiling.Start("tile")}, frame, frame + count");
        }
    });

    /// <summary>As wide as fits a cache, since a wider tile spreads the cost of an event and of a mispredicted end of its run.</summary>
    private int TileVectors(Isa isa)
    {
        long bytesPerLine = (long)layer.Rows / layer.Window.Y.Size * Layout.Line * sizeof(float);
        long lines = 4 * bytesPerLine <= FirstLevel ? FirstLevel / bytesPerLine : Math.Max(4, SecondLevel / bytesPerLine);
        return (int)Math.Min(lines * Layout.Line / isa.Unit, isa.Registers == 16 ? 14 : 16);
    }

    private string Tile(Isa isa, int vectors) => layer.Program.Source.Tile(
        isa, layer.Hint($"tile{vectors}"), $"{vectors * isa.Unit} columns of {layer.Name}.", "nint column, nint first, nint end", code => isa.ForEachPart(code, part =>
        {
            code.Line($"Cursor<float> weights = {layer.Weight.Field} + column{part}, bias = {bias} + column{part};");
            bool rowsOutermost = !layer.IsDense && (long)layer.Rows * vectors * isa.Unit * sizeof(float) > FirstLevel;
            using IDisposable? rows = code.Block(rowsOutermost ? Code.For("ky", layer.Window.Y.Size) : null);
            using IDisposable? frames = code.Block(Code.ForShare("frame"));
            code.Line($"Cursor<int> list = {index.Offsets} + {index.Origins}[frame], starts = {index.Starts} + frame * {layer.Pixels + 1};");
            if (index.Values is not null)
                code.Line($"Cursor<float> values = {index.Values} + {index.Origins}[frame];");
            code.Line($"Cursor<float> result = {layer.Frames.At(layer.Y)} + column{part};");
            if (layer.IsDense)
                Sum(code, isa, vectors, "bias", () => Run(code, isa, vectors, "weights", "0", "starts[1]"));
            else
                Image(code, isa, vectors, rowsOutermost);
        }));

    private void Image(CodeWriter code, Isa isa, int vectors, bool rowsOutermost)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        string row = $"nint y = {Code.Times("oy", y.Stride)} + {Code.Times("ky", y.Dilation)}{Code.Plus(-y.PadBefore)};", inside = $"(nuint)y < {layer.Height}";
        using IDisposable? lines = code.Block(Code.For("oy", layer.OutputHeight));
        if (rowsOutermost)
            code.Line(row);
        using IDisposable? pixels = code.Block($"for (nint ox = 0; ox < {layer.OutputWidth}; ox++, result += {layer.Y.Layout.Pitch})");
        if (rowsOutermost)
            code.Line("Cursor<float> sofar = ky == 0 ? bias : result;");
        Sum(code, isa, vectors, rowsOutermost ? "sofar" : "bias", () =>
        {
            using IDisposable? rows = code.Block(rowsOutermost ? null : Code.For("ky", y.Size));
            if (!rowsOutermost)
                code.Line(row);

            // With dilation the taps are not neighbours, so each is a run of its own.
            bool joined = x.Dilation == 1;
            using IDisposable? valid = code.Block($"if ({inside})");
            using IDisposable? taps = code.Block(joined ? null : Code.For("kx", x.Size));
            code.Line($"nint x = {Code.Times("ox", x.Stride)}{(joined ? "" : $" + kx * {x.Dilation}")}{Code.Plus(-x.PadBefore)};");
            code.Line($"Cursor<float> taps = weights + (ky * {x.Size}{(joined ? "" : " + kx")} - x) * {layer.Pitch};");
            string Start(string column) => $"starts[y * {layer.Width} + Math.Min(Math.Max({column}, 0), {layer.Width})]";
            Run(code, isa, vectors, "taps", Start("x"), Start($"x + {(joined ? x.Size : 1)}"));
        });
    }

    private static void Sum(CodeWriter code, Isa isa, int vectors, string start, Action add)
    {
        IEnumerable<int> all = Enumerable.Range(0, vectors);
        code.Lines(all.Select(j => $"V sum{j} = {Code.Load(start, j * isa.Unit)};"));
        add();
        code.Lines(all.Select(j => Code.Store($"sum{j}", "result", j * isa.Unit)));
    }

    private void Run(CodeWriter code, Isa isa, int vectors, string weights, string first, string end)
    {
        using IDisposable? events = code.Block($"for (nint e = {first}, last = {end}; e < last; e++)");
        code.Line($"Cursor<float> row = {weights} + list[e];");
        if (index.Values is not null)
            code.Line("V value = Simd.Create(values[e]);");
        code.Lines(Enumerable.Range(0, vectors).Select(j => index.Values is null
            ? $"sum{j} += {Code.Load("row", j * isa.Unit)};"
            : $"sum{j} = Simd.MultiplyAddEstimate({Code.Load("row", j * isa.Unit)}, value, sum{j});"));
    }
}
