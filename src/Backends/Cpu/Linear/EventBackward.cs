using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The event-driven backward pass. Events are sorted by input, so that a tile of that input's weights and of their gradient stays in
/// registers while its events stream by. Each vector of the incoming gradient is loaded once, and serves both results.
/// </summary>
internal sealed class EventBackward(LinearLayer layer, EventIndex index, Value? inputGrad, WeightGradient? weightGrad)
{
    // A dense layer goes through its columns in bands, so that the incoming gradient of all frames stays in the second-level cache.
    private const int BandFloats = 256, ChunkBytes = 384 << 10, ChunkPixels = 512;

    private readonly Frames frames = layer.Frames;

    private bool HasValues => index.Values is not null && weightGrad is not null;

    public void Emit()
    {
        string what = inputGrad is null ? "weights" : weightGrad is null ? "input at its events" : "weights, and of the input at its events";
        string summary = $"{layer.Name}: the gradient of the {what}.";
        string operations = index.Operations(layer, weightGrad is null ? 0 : layer.Weight.Layout.Length / 2);
        layer.Program.Run(layer.Hint("events"), summary, operations, layer.IsDense ? Dense() : Convolution(), weightGrad?.Workers);
    }

    /// <summary>Workers split the inputs, so each row of the weights' gradient is whole when its events are done.</summary>
    private Action<CodeWriter, Isa> Dense()
    {
        Action<CodeWriter> declare = Scratch(frames.Capacity);
        string rows = layer.Program.Source.Offsets("frame bits", [frames.Capacity], [64 * frames.Stride(index.Support)]);
        string? own = weightGrad?.Parameter is null ? null : layer.PerWorker("float", "row", layer.Pitch);
        long stride = frames.Stride(layer.Y), inputStride = frames.Stride(layer.X.As(Kind.Dense));
        layer.Program.Source.Setup($"_ = checked({frames.Capacity} * {stride}); // Lists hold 32-bit offsets.");
        return (code, isa) =>
        {
            var tiling = new Tiling(layer.Columns, isa, Accumulators(isa));
            int bandTiles = layer.Columns <= BandFloats ? tiling.Count : Math.Max(1, BandFloats * tiling.Count / layer.Columns);
            declare(code);
            code.Lines([$"int frames = {frames.Count};", Code.Share(index.Support.Words), $"Cursor<float> d = {frames.Start(layer.Y)};"]);
            using IDisposable? bands = code.Block($"for (int band = 0; band < {tiling.Count}; band += {bandTiles})");
            code.Line($"int beyond = Math.Min(band + {bandTiles}, {tiling.Count}), left = {tiling.Start("band")}, width = {tiling.Start("beyond")} - left;");
            using IDisposable? words = code.Block("for (int word = first; word < end; word++)");
            code.Line($"int inputs = Math.Min(64, {layer.Channels} - word * 64), words = Events.Transpose({frames.Start(index.Support)} + word, {rows}, frames, columns);");
            if (inputGrad is not null)
                code.Line("for (nint frame = 0; band == 0 && frame < frames; frame++)", $"({frames.At(inputGrad)} + word * 64).Take(inputs).Clear();");
            using IDisposable? inputs = code.Block("for (int input = word * 64; input < word * 64 + inputs; input++)");
            code.Line($"int length = Events.List(columns + (input & 63) * words, words, {stride}, list, 0), row = input * {layer.Pitch};");
            if (own is not null)
                code.Line($"if (UpdatesInKernels && input + 1 < {layer.Rows})", $"PrefetchUpdate({weightGrad!.Parameter}, row + {layer.Pitch} + left, width);");
            if (weightGrad is not null)
                code.Line($"Cursor<float> gradient = {(own is null ? "" : $"UpdatesInKernels ? {own}[worker.Index] : ")}{weightGrad.Result.Field} + row;");
            Input(code, isa, $"(nint)((uint)list[e] / {stride}) * {inputStride} + input", frames.Start, () =>
            {
                using (code.Block("for (int tile = band; tile < beyond; tile++)"))
                {
                    code.Line($"nint column = {tiling.Start("tile")};");
                    tiling.Call(code, vectors => Tile(isa, 1, vectors), Arguments("row + column", "gradient + column", "d + column"));
                }
            });
            if (own is not null)
                code.Line("if (UpdatesInKernels)", $"Update({weightGrad!.Parameter}, row + left, gradient + left, width);");
        };
    }

    /// <summary>Workers split the frames, a few at a time. A border of zeros round their gradient gives every event the same patch.</summary>
    private Action<CodeWriter, Isa> Convolution()
    {
        var stage = Staging.OfGradient(layer, frameBytes => Math.Max(ChunkBytes / frameBytes, ChunkPixels / layer.Pixels));
        Action<CodeWriter> declare = Scratch($"{(long)stage.Chunk * layer.Pixels}");
        EngineSource source = layer.Program.Source;
        long inputStride = frames.Stride(layer.X.As(Kind.Dense));
        string rows = source.Offsets("pixel bits", [stage.Chunk, layer.Pixels], [64 * frames.Stride(index.Support), layer.InputPitch]);
        string places = source.Offsets("pixel floats", [stage.Chunk, layer.Pixels], [inputStride, layer.InputPitch]);
        string patches = stage.Positions(layer.Height, layer.Width, 1, 1), found = layer.PerWorker("int", "pixels", ((long)stage.Chunk * layer.Pixels) + 16);
        (WindowAxis y, WindowAxis x) = layer.Window;
        return (code, isa) =>
        {
            int taps = x.Size <= Accumulators(isa) ? x.Size : 1;
            var tiling = new Tiling(layer.Columns, isa, Accumulators(isa) / taps);
            declare(code);
            code.Line($"Cursor<int> pixels = {found}[worker.Index];");
            weightGrad?.DeclarePart(code);
            using IDisposable? chunks = stage.ForEachChunk(code);
            if (inputGrad is not null)
                code.Line("for (nint k = frame; k < frame + count; k++)", $"({frames.At(inputGrad, "k")}).Take({inputGrad.Layout.Length}).Clear();");
            using IDisposable? words = code.Block($"for (int word = 0; word * 64 < {layer.Channels}; word++)");
            code.Line($"int words = Events.Transpose({frames.At(index.Support)} + word, {rows}, count * {layer.Pixels}, columns);");
            using IDisposable? inputs = code.Block($"for (int input = word * 64; input < Math.Min(word * 64 + 64, {layer.Channels}); input++)");
            code.Line("int length = Events.List(columns + (input & 63) * words, words, 1, pixels, 0);");
            code.Line("if (length == 0)", "continue;");
            code.Line(Code.For("e", "length"), $"list[e] = (int){patches}[pixels[e]];");
            Input(code, isa, $"{places}[pixels[e]] + input", value => frames.At(value), () =>
            {
                using (code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)"))
                using (code.Block(Code.For("ky", y.Size)))
                using (code.Block(taps == x.Size ? null : Code.For("kx", x.Size)))
                {
                    string kx = taps == x.Size ? "0" : "kx";
                    code.Line($"nint column = {tiling.Start("tile")}, row = (input * {layer.Window.Taps} + ky * {x.Size} + {kx}) * {layer.Pitch} + column;");
                    code.Line($"nint patch = (({y.Span - 1} - {Code.Times("ky", y.Dilation)}) * {stage.Width} + {x.Span - 1} - {Code.Times(kx, x.Dilation)}) * {layer.Pitch} + column;");
                    tiling.Call(code, vectors => Tile(isa, taps, vectors), Arguments("row", "gradient + row", "staged + patch"));
                }
            });
        };
    }

    /// <summary>How many vectors of weights a tile can take: each needs a register for itself, for its gradient, or both.</summary>
    private int Accumulators(Isa isa) => inputGrad is not null && weightGrad is not null ? (isa.Registers - 4) / 2 : Math.Min(isa.Registers - 3, 20);

    private Action<CodeWriter> Scratch(string events)
    {
        List<(string Type, string Name, string Count)> parts = [("ulong", "columns", $"{events} + 64L"), ("int", "list", $"{events} + 16L")];
        if (HasValues)
            parts.Add(("float", "values", events));
        if (inputGrad is not null)
            parts.Add(("float", "dots", $"{events} * {Layout.Line}L"));
        string[] lines = [.. parts.Select(part => $"Cursor<{part.Type}> {part.Name} = {layer.PerWorker(part.Type, part.Name, part.Count)}[worker.Index];")];
        return code => code.Lines(lines);
    }

    /// <summary>The work for one input, whose events are in <c>list</c>. Each event's dot product stays a vector until all tiles have added to it.</summary>
    private void Input(CodeWriter code, Isa isa, string place, Func<Value, string> start, Action tiles)
    {
        if (HasValues)
            code.Line(Code.For("e", "length"), $"values[e] = ({start(layer.X)})[{place}];");
        if (inputGrad is not null)
            code.Line(Code.For("e", "length"), Code.Store("V.Zero", "dots", $"e * {isa.Unit}"));
        tiles();
        if (inputGrad is not null)
            code.Lines([$"Cursor<float> result = {start(inputGrad)};", Code.For("e", "length"), $"    result[{place}] += Simd.Sum({Code.Load("dots", $"e * {isa.Unit}")});"]);
    }

    private string Arguments(string row, string gradient, string d) => string.Join(", ", new[]
    {
        d, "list", "length", HasValues ? "values" : null,
        inputGrad is null ? null : $"{layer.Weight.Field} + {row}, dots", weightGrad is null ? null : gradient,
    }.OfType<string>());

    private string Tile(Isa isa, int taps, int vectors)
    {
        string parameters = $"Cursor<float> d, Cursor<int> list, nint length{(HasValues ? ", Cursor<float> values" : "")}"
            + $"{(inputGrad is null ? "" : ", Cursor<float> weights, Cursor<float> dots")}{(weightGrad is null ? "" : ", Cursor<float> gradient")}";

        // A later tap of the window is an earlier position of the output.
        var cells = Enumerable.Range(0, taps * vectors).Select(j => (J: j, Weight: (j / vectors * layer.Pitch) + (j % vectors * isa.Unit),
            Patch: (j % vectors * isa.Unit) - (j / vectors * layer.Window.X.Dilation * layer.Pitch))).ToList();
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), $"{taps} x {vectors * isa.Unit} weights of one input of {layer.Name}.", parameters, isStatic: true, body: code => isa.ForEachPart(code, part =>
        {
            if (inputGrad is not null)
                code.Lines(cells.Select(cell => $"V w{cell.J} = {Code.Load("weights", $"{cell.Weight}{part}")};"));
            if (weightGrad is not null)
                code.Lines(cells.Select(cell => $"V sum{cell.J} = {(layer.IsDense ? "V.Zero" : Code.Load("gradient", $"{cell.Weight}{part}"))};"));
            using (code.Block(Code.For("e", "length")))
            {
                code.Lines([$"Cursor<float> patch = d + list[e]{part};", .. HasValues ? ["V value = Simd.Create(values[e]);"] : Array.Empty<string>()]);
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
