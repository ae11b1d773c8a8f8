using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The event-driven backward pass: sorts events by input, and takes each input's through a <see cref="GradientTile"/>.</summary>
internal sealed class EventBackward(LinearLayer layer, EventCount events, Value? inputGrad, WeightGradient? weightGrad)
{
    private const int LeastPixels = 192, Slack = 16;

    private readonly Frames frames = layer.Frames;
    private readonly EngineSource source = layer.Program.Source;

    private long InputStride => frames.Stride(layer.X.As(Kind.Dense));

    private string Results =>
        inputGrad is null ? "weights" : weightGrad is null ? "input at its events" : "weights, and of the input at its events";

    public void Emit() =>
        layer.Program.Run(layer.Hint("events"), $"{layer.Name}: the gradient of the {Results}.", layer.SplitsInputs ? ByInputs : ByFrames);

    /// <summary>
    /// Each worker takes its own inputs, so a row of the weights' gradient is whole as soon as its events are done. Meanwhile a band of
    /// the incoming gradient's columns stays in the second-level cache.
    /// </summary>
    private void ByInputs(CodeWriter code, Isa isa)
    {
        GradientTile tile = TileFor(isa);
        string rows = source.Offsets("frame bits", [frames.Capacity], [64 * frames.Stride(events.Support)]);
        Scratch(code, tile, frames.Capacity, "list");
        code.Line(layer.Scratch("float", "totals", $"checked({frames.Capacity} * {layer.Channels})"));
        code.Lines([.. layer.ShareInputs(events.OwnWords), $"int frames = {frames.Count};", $"Cursor<float> d = {frames.Start(layer.Y)};"]);
        string bits = $"{frames.Start(events.Support)}, {rows}, frames";
        code.Line($"int total = EventOrder.Sort({bits}, firstInput, endInput, columns, list, runs);");
        code.Line("totals.Take(total).Clear();");
        ForEachInput(code, isa, tile);

        // Written input by input, each event's gradient would miss the cache.
        using IDisposable? each = code.Block(Code.For("frame", "frames"));
        code.Line($"EventOrder.Scatter({frames.At(events.Support)}, firstInput, endInput, totals, runs, {frames.At(inputGrad!)});");
    }

    private void ForEachInput(CodeWriter code, Isa isa, GradientTile tile)
    {
        var tiling = new Tiling(layer.Columns, isa, Math.Min(tile.MostVectors, 8 * Layout.Line / isa.Unit));
        string? own = weightGrad?.Parameter is null ? null : layer.PerWorker("float", "row", layer.Pitch);
        code.Line($"int tiles = Math.Max(1, {isa.FarBytes / sizeof(float) / tiling.Widest} / Math.Max(1, frames));");
        using IDisposable? bands = code.Block($"for (int band = 0; band < {tiling.Count}; band += tiles)");
        code.Line($"int beyond = Math.Min(band + tiles, {tiling.Count});");
        code.Line($"int left = {tiling.Start("band")}, width = {tiling.Start("beyond")} - left;");
        code.Line($"Moves.Prefetch(d + left, frames, {frames.Stride(layer.Y)}, width);");
        using IDisposable? inputs = code.Block("for (int input = firstInput; input < endInput; input++)");
        code.Line($"int start = runs[input], length = runs[input + 1] - start, row = input * {layer.Pitch};");
        string place = $"(nint)list[start + e] * {InputStride} + input";
        if (tile.HasValues)
            code.Line("for (nint e = 0; band == 0 && e < length; e++)", $"values[start + e] = ({frames.Start(layer.X)})[{place}];");
        weightGrad?.Prefetch(code, "input + 2 < endInput", $"row + {2 * layer.Pitch} + left", "width");
        if (weightGrad is not null)
            code.Line(weightGrad.DeclareRows("row", own));
        using (code.Block("for (int tile = band; tile < beyond; tile++)"))
        {
            code.Line($"nint column = {tiling.Start("tile")};");
            string arguments = tile.Arguments("d + column", "row + column", "gradient + column");
            tiling.Call(code, vectors => tile.Write(1, vectors, frames.Stride(layer.Y), 0), arguments);
        }

        tile.FinishDots(code, "totals[start + e]");
        weightGrad?.Update(code, "row + left", "gradient + left", "width");
    }

    /// <summary>
    /// Each worker takes its own frames, a few at a time, and their gradient one plane of columns at a time, which stays in the
    /// first-level cache. A border of zeros round the plane gives every event the same patch.
    /// </summary>
    private void ByFrames(CodeWriter code, Isa isa)
    {
        GradientTile tile = TileFor(isa);
        int taps = layer.Window.X.Size * Layout.Line <= tile.MostVectors * isa.Unit ? layer.Window.X.Size : 1;
        var tiling = new Tiling(layer.Columns, isa, tile.MostVectors / taps);
        int leastFrames = (LeastPixels + layer.Pixels - 1) / layer.Pixels;
        var stage = Staging.OfGradient(layer, tiling.Widest, bytes => Math.Max(isa.NearBytes / bytes, leastFrames));
        string rows = source.Offsets("pixel bits", [stage.Chunk, layer.Pixels], [64 * frames.Stride(events.Support), layer.InputPitch]);
        string places = source.Offsets("pixel floats", [stage.Chunk, layer.Pixels], [InputStride, layer.InputPitch]);
        string patches = stage.Positions(layer.Height, layer.Width, 1, 1);
        Scratch(code, tile, $"{stage.Chunk * layer.Pixels}", "list", "pixels");
        weightGrad?.DeclarePart(code);
        using IDisposable? chunks = stage.ForEachChunk(code);
        string bits = $"{frames.At(events.Support)}, {rows}, count * {layer.Pixels}";
        code.Line($"int total = EventOrder.Sort({bits}, 0, {layer.Channels}, columns, pixels, runs);");
        code.Line(Code.For("e", "total"), $"list[e] = (int){patches}[pixels[e]];");
        if (inputGrad is not null)
        {
            code.Line($"Cursor<float> result = {frames.At(inputGrad)};");
            code.Line(Code.For("k", "count"), $"(result + k * {InputStride}).Take({inputGrad.Layout.Length}).Clear();");
        }

        using IDisposable? tiles = code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)");
        code.Line($"nint column = {tiling.Start("tile")};");
        stage.Copy(code, "column", $"{tiling.Start("(tile + 1)")} - column");
        using IDisposable? inputs = code.Block(Code.For("input", layer.Channels));
        stage.Prefetch(code, isa, $"(tile * {layer.Channels} + input)", (long)tiling.Count * layer.Channels);
        code.Line("int start = runs[input], length = runs[input + 1] - start;");
        code.Line("if (length == 0)", "continue;");
        string place = $"{places}[pixels[start + e]] + input";
        if (tile.HasValues)
            code.Line("for (nint e = 0; tile == 0 && e < length; e++)", $"values[start + e] = ({frames.At(layer.X)})[{place}];");
        OverWindow(code, tile, tiling, stage, taps);
        tile.FinishDots(code, $"result[{place}]");
    }

    /// <summary>Takes one input's events through the window, with <paramref name="taps"/> of a row in each tile.</summary>
    private void OverWindow(CodeWriter code, GradientTile tile, Tiling tiling, Staging stage, int taps)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        string kx = taps == x.Size ? "0" : "kx";
        using IDisposable? rows = code.Block(Code.For("ky", y.Size));
        using IDisposable? columns = code.Block(taps == x.Size ? null : Code.For("kx", x.Size));
        string down = $"{y.Span - 1} - {Code.Times("ky", y.Dilation)}", across = $"{x.Span - 1} - {Code.Times(kx, x.Dilation)}";
        code.Line($"nint row = (input * {layer.Window.Taps} + ky * {x.Size} + {kx}) * {layer.Pitch} + column;");
        code.Line($"nint patch = (({down}) * {stage.Width} + {across}) * {stage.Pitch};");
        string arguments = tile.Arguments("staged + patch", "row", "gradient + row");
        tiling.Call(code, vectors => tile.Write(taps, vectors, 1, x.Dilation * stage.Pitch), arguments);
    }

    private GradientTile TileFor(Isa isa) => new(layer, isa, inputGrad is not null, weightGrad is not null);

    /// <summary>Declares a worker's memory for sorting the events of up to <paramref name="rows"/> positions.</summary>
    private void Scratch(CodeWriter code, GradientTile tile, string rows, params string[] lists)
    {
        void Declare(string type, string name, string count) => code.Line(layer.Scratch(type, name, count));
        string room = $"checked({rows} * {layer.Channels} + {Slack})";
        Declare("ulong", "columns", $"{rows} + 512L");
        Declare("int", "runs", $"{layer.Channels + 1}");
        Array.ForEach(lists, list => Declare("int", list, room));
        if (tile.HasValues)
            Declare("float", "values", room);
        tile.DeclareDots(code, rows);
    }
}
