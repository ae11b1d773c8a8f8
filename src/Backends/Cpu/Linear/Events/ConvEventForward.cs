using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The event-driven forward pass of a convolution: each output is a sum of rows of weights, one for each event under its window, held in
/// registers and stored once. Work is ordered by tiles of columns, so that a tile's weights stay in cache while the frames pass over them.
/// </summary>
internal sealed class ConvEventForward(LinearLayer layer, EventCount events, ForwardTarget target)
{
    private readonly EventLists lists = new(layer, events.Support, layer.ListedFrames);

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: one row of weights for each event.", (code, isa) =>
    {
        var tiling = new Tiling(layer.Columns, isa, TileVectors(isa));
        lists.Declare(code, "worker.Index");
        code.Lines([target.Declare, $"(int from, int to) = worker.Share(Batch.Count, {layer.Frames.PerSample});"]);
        using IDisposable? chunks = code.Block($"for (int first = from; first < to; first += {layer.ListedFrames})");
        code.Line($"int end = Math.Min(first + {layer.ListedFrames}, to);");
        lists.Fill(code);
        using (code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)"))
            tiling.Call(code, vectors => Tile(isa, vectors), $"worker.Index, target, bias, {tiling.Start("tile")}, first, end");
    });

    /// <summary>As wide as fits a cache, since a wider tile spreads the cost of an event and of a mispredicted end of its run.</summary>
    private int TileVectors(Isa isa)
    {
        long bytesPerLine = (long)layer.Rows / layer.Window.Y.Size * Layout.Line * sizeof(float);
        long lines = 4 * bytesPerLine <= isa.NearBytes ? isa.NearBytes / bytesPerLine : Math.Max(4, isa.FarBytes / bytesPerLine);
        return (int)Math.Min(lines * Layout.Line / isa.Unit, isa.Registers == 16 ? 14 : 16);
    }

    private string Tile(Isa isa, int vectors)
    {
        string summary = $"{vectors * isa.Unit} columns of {layer.Name}.";
        string parameters = "int worker, Cursor<float> target, Cursor<float> biases, nint column, nint first, nint end";
        void Body(CodeWriter code) => isa.ForEachPart(code, part => Pass(code, isa, vectors, part));
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, Body);
    }

    private void Pass(CodeWriter code, Isa isa, int vectors, string part)
    {
        lists.Declare(code, "worker");
        code.Line($"Cursor<float> weights = {layer.Weight.Field} + column{part}, bias = biases + column{part};");
        bool rowsOutermost = (long)layer.Rows * vectors * isa.Unit * sizeof(float) > isa.NearBytes;
        using IDisposable? rows = code.Block(rowsOutermost ? Code.For("ky", layer.Window.Y.Size) : null);
        using IDisposable? frames = code.Block(Code.ForShare("frame"));
        code.Lines([lists.StartsOfFrame, $"Cursor<float> result = {layer.Frames.At(target.Result)} + column{part};"]);
        Image(code, new RowSum(isa, vectors), rowsOutermost);
    }

    private void Image(CodeWriter code, RowSum sums, bool rowsOutermost)
    {
        WindowAxis y = layer.Window.Y;
        string row = $"nint y = {Code.Times("oy", y.Stride)} + {Code.Times("ky", y.Dilation)}{Code.Plus(-y.PadBefore)};";
        using IDisposable? lines = code.Block(Code.For("oy", layer.OutputHeight));
        if (rowsOutermost)
            code.Line(row);
        using IDisposable? pixels = code.Block($"for (nint ox = 0; ox < {layer.OutputWidth}; ox++, result += {layer.Y.Layout.Pitch})");
        if (rowsOutermost)
            code.Line("Cursor<float> sofar = ky == 0 ? bias : result;");
        sums.Load(code, rowsOutermost ? "sofar" : "bias");
        using (code.Block(rowsOutermost ? null : Code.For("ky", y.Size)))
        {
            if (!rowsOutermost)
                code.Line(row);
            RowOfWindow(code, sums);
        }

        sums.Store(code, "result");
    }

    private void RowOfWindow(CodeWriter code, RowSum sums)
    {
        // With dilation the taps are not neighbours, so each is a run of its own.
        WindowAxis x = layer.Window.X;
        bool joined = x.Dilation == 1;
        using IDisposable? valid = code.Block($"if ((nuint)y < {layer.Height})");
        using IDisposable? taps = code.Block(joined ? null : Code.For("kx", x.Size));
        code.Line($"nint x = {Code.Times("ox", x.Stride)}{(joined ? "" : $" + kx * {x.Dilation}")}{Code.Plus(-x.PadBefore)};");
        code.Line($"Cursor<float> taps = weights + (ky * {x.Size}{(joined ? "" : " + kx")} - x) * {layer.Pitch};");
        string Start(string column) => $"starts[y * {layer.Width} + Math.Min(Math.Max({column}, 0), {layer.Width})]";
        using IDisposable? run = code.Block($"for (nint e = {Start("x")}, last = {Start($"x + {(joined ? x.Size : 1)}")}; e < last; e++)");
        sums.Add(code, "taps + list[e]", layer.X.IsBits ? null : "values[e]");
    }
}
