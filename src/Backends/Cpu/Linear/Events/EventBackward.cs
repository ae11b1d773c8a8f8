using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The event-driven backward pass. Events are sorted by input, so that a tile of that input's weights and of their gradient stays in
/// registers while its events stream by. Each vector of the incoming gradient is loaded once, and serves both results.
/// </summary>
internal sealed class EventBackward(LinearLayer layer, EventCount events, Value? inputGrad, WeightGradient? weightGrad)
{
    // A band of the incoming gradient stays in the second-level cache, and a plane of it in the first.
    private const int BandBytes = 576 << 10, PlaneBytes = 42 << 10, LeastPixels = 192, Slack = 16;

    private readonly Frames frames = layer.Frames;
    private readonly EngineSource source = layer.Program.Source;

    private bool HasValues => !layer.X.IsBits && weightGrad is not null;

    private long InputStride => frames.Stride(layer.X.As(Kind.Dense));

    private string Summary => $"{layer.Name}: the gradient of the {(inputGrad is null ? "weights" : weightGrad is null ? "input at its events" : "weights, and of the input at its events")}.";

    public void Emit() => layer.Program.Run(layer.Hint("events"), Summary, layer.SplitsInputs ? ByInputs : ByFrames);

    /// <summary>Each worker takes its own inputs, so a row of the weights' gradient is whole as soon as its events are done.</summary>
    private void ByInputs(CodeWriter code, Isa isa)
    {
        var tiling = new Tiling(layer.Columns, isa, Math.Min(Accumulators(isa), 8 * Layout.Line / isa.Unit));
        string rows = source.Offsets("frame bits", [frames.Capacity], [64 * frames.Stride(events.Support)]);
        string? own = weightGrad?.Parameter is null ? null : layer.PerWorker("float", "row", layer.Pitch);
        Scratch(code, isa, frames.Capacity, "list");
        code.Lines([.. layer.ShareInputs(events.OwnWords), $"int frames = {frames.Count};", $"Cursor<float> d = {frames.Start(layer.Y)};"]);
        code.Line($"EventOrder.Sort({frames.Start(events.Support)}, {rows}, frames, firstInput, endInput, columns, list, runs);");
        code.Line($"Cursor<float> result = {frames.Start(inputGrad!)};");
        code.Line(Code.For("frame", "frames"), $"(result + frame * {InputStride} + firstInput).Take(endInput - firstInput).Clear();");

        code.Line($"int tiles = Math.Max(1, {BandBytes / sizeof(float) / tiling.Widest} / Math.Max(1, frames));");
        using IDisposable? bands = code.Block($"for (int band = 0; band < {tiling.Count}; band += tiles)");
        code.Line($"int beyond = Math.Min(band + tiles, {tiling.Count}), left = {tiling.Start("band")}, width = {tiling.Start("beyond")} - left;");
        code.Line($"Moves.Prefetch(d + left, frames, {frames.Stride(layer.Y)}, width);");
        using IDisposable? inputs = code.Block("for (int input = firstInput; input < endInput; input++)");
        code.Line($"int start = runs[input], length = runs[input + 1] - start, row = input * {layer.Pitch};");
        string place = $"(nint)list[start + e] * {InputStride} + input";
        if (HasValues)
            code.Line("for (nint e = 0; band == 0 && e < length; e++)", $"values[start + e] = ({frames.Start(layer.X)})[{place}];");
        weightGrad?.Prefetch(code, "input + 2 < endInput", $"row + {2 * layer.Pitch} + left", "width");
        if (weightGrad is not null)
            code.Line(weightGrad.DeclareRows("row", own));
        using (code.Block("for (int tile = band; tile < beyond; tile++)"))
        {
            code.Line($"nint column = {tiling.Start("tile")};");
            tiling.Call(code, vectors => Tile(isa, 1, vectors, frames.Stride(layer.Y), 0), Arguments("d + column", "row + column", "gradient + column"));
        }

        FinishDots(code, isa, place);
        weightGrad?.Update(code, "row + left", "gradient + left", "width");
    }

    /// <summary>
    /// Each worker takes its own frames, a few at a time, and their gradient one plane of columns at a time. A border of zeros round
    /// the plane gives every event the same patch.
    /// </summary>
    private void ByFrames(CodeWriter code, Isa isa)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        int taps = x.Size * Layout.Line <= Accumulators(isa) * isa.Unit ? x.Size : 1;
        var tiling = new Tiling(layer.Columns, isa, Accumulators(isa) / taps);
        var stage = Staging.OfGradient(layer, tiling.Widest, bytes => Math.Max(PlaneBytes / bytes, (LeastPixels + layer.Pixels - 1) / layer.Pixels));
        string rows = source.Offsets("pixel bits", [stage.Chunk, layer.Pixels], [64 * frames.Stride(events.Support), layer.InputPitch]);
        string places = source.Offsets("pixel floats", [stage.Chunk, layer.Pixels], [InputStride, layer.InputPitch]), patches = stage.Positions(layer.Height, layer.Width, 1, 1);
        Scratch(code, isa, $"{stage.Chunk * layer.Pixels}", "list", "pixels");
        weightGrad?.DeclarePart(code);
        using IDisposable? chunks = stage.ForEachChunk(code);
        code.Line($"int total = EventOrder.Sort({frames.At(events.Support)}, {rows}, count * {layer.Pixels}, 0, {layer.Channels}, columns, pixels, runs);");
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
        code.Line("int start = runs[input], length = runs[input + 1] - start;");
        code.Line("if (length == 0)", "continue;");
        string place = $"{places}[pixels[start + e]] + input";
        if (HasValues)
            code.Line("for (nint e = 0; tile == 0 && e < length; e++)", $"values[start + e] = ({frames.At(layer.X)})[{place}];");
        using (code.Block(Code.For("ky", y.Size)))
        using (code.Block(taps == x.Size ? null : Code.For("kx", x.Size)))
        {
            string kx = taps == x.Size ? "0" : "kx";
            code.Line($"nint row = (input * {layer.Window.Taps} + ky * {x.Size} + {kx}) * {layer.Pitch} + column;");
            code.Line($"nint patch = (({y.Span - 1} - {Code.Times("ky", y.Dilation)}) * {stage.Width} + {x.Span - 1} - {Code.Times(kx, x.Dilation)}) * {stage.Pitch};");
            tiling.Call(code, vectors => Tile(isa, taps, vectors, 1, x.Dilation * stage.Pitch), Arguments("staged + patch", "row", "gradient + row"));
        }

        FinishDots(code, isa, place);
    }

    /// <summary>Declares a worker's memory for sorting the events of up to <paramref name="rows"/> positions.</summary>
    private void Scratch(CodeWriter code, Isa isa, string rows, params string[] lists)
    {
        void Declare(string type, string name, string count) => code.Line(layer.Scratch(type, name, count));
        string room = $"checked({rows} * {layer.Channels} + {Slack})";
        Declare("ulong", "columns", $"{rows} + 512L");
        Declare("int", "runs", $"{layer.Channels + 1}");
        Array.ForEach(lists, list => Declare("int", list, room));
        if (HasValues)
            Declare("float", "values", room);
        if (inputGrad is not null)
            Declare("float", "dots", $"{rows} * {isa.Unit}L");
    }

    /// <summary>How many vectors of weights a tile can take: each needs a register for itself, for its gradient, or both.</summary>
    private int Accumulators(Isa isa) => inputGrad is not null && weightGrad is not null ? (isa.Registers - 4) / 2 : Math.Min(isa.Registers - 3, 20);

    /// <summary>Each event's dot product stays a vector while tiles add to it. This sums it, and leaves zeros for the next input.</summary>
    private void FinishDots(CodeWriter code, Isa isa, string place)
    {
        if (inputGrad is null)
            return;
        using (code.Block(Code.For("e", "length")))
            code.Lines([$"result[{place}] += Simd.Sum({Code.Load("dots", $"e * {isa.Unit}")});", Code.Store("V.Zero", "dots", $"e * {isa.Unit}")]);
    }

    private string Arguments(string d, string row, string gradient) => string.Join(", ", new[]
    {
        d, "list + start", "length", HasValues ? "values + start" : null,
        inputGrad is null ? null : $"{layer.Weight.Field} + {row}, dots", weightGrad is null ? null : gradient,
    }.OfType<string>());

    private string Tile(Isa isa, int taps, int vectors, long eventStride, int tapStride)
    {
        string parameters = $"Cursor<float> d, Cursor<int> list, nint length{(HasValues ? ", Cursor<float> values" : "")}"
            + $"{(inputGrad is null ? "" : ", Cursor<float> weights, Cursor<float> dots")}{(weightGrad is null ? "" : ", Cursor<float> gradient")}";

        // A later tap of the window is an earlier position of the output.
        var cells = Enumerable.Range(0, taps * vectors)
            .Select(j => (J: j, Weight: (j / vectors * layer.Pitch) + (j % vectors * isa.Unit), Patch: (j % vectors * isa.Unit) - (j / vectors * tapStride))).ToList();
        string summary = $"{taps} x {vectors * isa.Unit} weights of one input of {layer.Name}.";
        return source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, isStatic: true, body: code => isa.ForEachPart(code, part =>
        {
            if (inputGrad is not null)
                code.Lines(cells.Select(cell => $"V w{cell.J} = {Code.Load("weights", $"{cell.Weight}{part}")};"));
            if (weightGrad is not null)
                code.Lines(cells.Select(cell => $"V sum{cell.J} = {(layer.SplitsInputs ? "V.Zero" : Code.Load("gradient", $"{cell.Weight}{part}"))};"));
            using (code.Block(Code.For("e", "length")))
            {
                code.Line($"Cursor<float> patch = d + {Code.Times("(nint)list[e]", eventStride)}{part};");
                if (HasValues)
                    code.Line("V value = Simd.Create(values[e]);");
                code.Line(inputGrad is null ? "V g;" : $"V g, even = {Code.Load("dots", $"e * {isa.Unit}")}{(cells.Count > 1 ? ", odd" : "")};");
                foreach ((int j, _, int patch) in cells)
                {
                    string chain = j % 2 == 0 ? "even" : "odd";
                    code.Line($"g = {Code.Load("patch", Numbers.Format(patch))};"
                        + (weightGrad is null ? "" : HasValues ? $" sum{j} = Simd.MultiplyAddEstimate(g, value, sum{j});" : $" sum{j} += g;")
                        + (inputGrad is null ? "" : j == 1 ? " odd = g * w1;" : $" {chain} = Simd.MultiplyAddEstimate(g, w{j}, {chain});"));
                }

                if (inputGrad is not null)
                    code.Line(Code.Store(cells.Count > 1 ? "even + odd" : "even", "dots", $"e * {isa.Unit}"));
            }

            if (weightGrad is not null)
                code.Lines(cells.Select(cell => Code.Store($"sum{cell.J}", "gradient", $"{cell.Weight}{part}")));
        }));
    }
}
