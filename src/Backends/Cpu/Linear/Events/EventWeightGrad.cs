namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The gradient of the weights of a wide dense layer whose input needs none. The incoming gradient passes through the first-level cache
/// once, 64 frames at a time, and each input with events in those frames adds their rows to its sum.
/// </summary>
internal sealed class EventWeightGrad(LinearLayer layer, EventCount events, WeightGradient gradient)
{
    // 64 rows of a tile about fill the first-level cache.
    private const int TileLines = 13;

    private readonly Frames frames = layer.Frames;

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: the gradient of the weights.", (code, isa) =>
    {
        var tiling = new Tiling(layer.Columns, isa, Math.Min(TileLines * Layout.Line / isa.Unit, isa.Registers - 2));

        // A band of inputs has sums of twice the room in the second-level cache, since most inputs have no event in a block.
        int band = 64 * Math.Min(2 * isa.FarBytes / (64 * tiling.Widest * sizeof(float)), layer.X.Words);
        string blocks = $"({frames.Capacity} / 64 + 1)", entries = $"checked({blocks} * {band})";
        code.Lines(
        [
            layer.Scratch("int", "inputs", entries), layer.Scratch("ulong", "masks", entries),
            layer.Scratch("int", "runs", $"{blocks} + 1"), layer.Scratch("float", "sums", band * tiling.Widest, fillsUp: true),
            .. layer.ShareInputs(events.OwnWords), $"int frames = {frames.Count};",
        ]);

        using IDisposable? bands = code.Block($"for (int band = firstInput; band < endInput; band += {band})");
        code.Line($"int count = Math.Min({band}, endInput - band);");
        string bits = $"{frames.Start(events.Support)} + band / 64, {frames.Stride(events.Support)}";
        code.Line($"EventOrder.Group({bits}, frames, count, inputs, masks, runs);");
        using IDisposable? tiles = code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)");
        code.Line($"int column = {tiling.Start("tile")}, width = {tiling.Start("(tile + 1)")} - column;");
        using (code.Block("for (nint frame = 0; frame < frames; frame += 64)"))
        {
            string values = layer.X.IsBits ? "" : $", {frames.At(layer.X)} + band";
            string arguments = $"{frames.At(layer.Y)} + column, inputs, masks, runs[frame / 64], runs[frame / 64 + 1], sums{values}";
            tiling.Call(code, vectors => Tile(isa, vectors, tiling.Widest), arguments);
        }

        Finish(code, tiling.Widest);
    });

    /// <summary>Hands each sum to the optimiser or stores it, and leaves zeros for the next tile.</summary>
    private void Finish(CodeWriter code, int sumPitch)
    {
        using IDisposable? inputs = code.Block("for (int input = 0; input < count; input++)");
        code.Lines([$"Cursor<float> sum = sums + input * {sumPitch};", $"int row = (band + input) * {layer.Pitch} + column;"]);
        gradient.Prefetch(code, "input + 4 < count", $"row + {4 * layer.Pitch}", "width");
        gradient.Update(code, "row", "sum", "width");
        using (code.Block(gradient.Parameter is null ? null : "else"))
            code.Line($"sum.Take(width).CopyTo(({gradient.Result.Field} + row).Take(width));");
        code.Line(Code.ForVectors("i", "width"), Code.Store("V.Zero", "sum", "i"));
    }

    private string Tile(Isa isa, int vectors, int sumPitch)
    {
        string parameters = "Cursor<float> d, Cursor<int> inputs, Cursor<ulong> masks, nint first, nint end, Cursor<float> sums"
            + (layer.X.IsBits ? "" : ", Cursor<float> values");
        string summary = $"{vectors * isa.Unit} columns of {layer.Name}, for 64 frames.";
        long stride = frames.Stride(layer.Y);
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, isStatic: true, body: code =>
        {
            using IDisposable? inputs = code.Block(Code.ForShare("e"));
            using (code.Block("if (e - first < 64)"))
            {
                code.Line($"Cursor<float> ahead = d + (e - first + 64) * {stride};");
                for (int column = 0; column < vectors * isa.Unit; column += Layout.Line)
                    code.Line($"Moves.PrefetchFar(ahead + {column});");
            }

            isa.ForEachPart(code, part =>
            {
                var sums = new RowSum(isa, vectors);
                code.Line($"Cursor<float> sum = sums + (nint)inputs[e] * {sumPitch}{part};");
                sums.Load(code, "sum");
                using (code.Block("for (ulong mask = masks[e]; mask != 0; mask &= mask - 1)"))
                {
                    code.Line("nint frame = (nint)ulong.TrailingZeroCount(mask);");
                    string? value = layer.X.IsBits ? null : $"values[frame * {frames.Stride(layer.X)} + inputs[e]]";
                    sums.Add(code, $"d + frame * {stride}{part}", value);
                }

                sums.Store(code, "sum");
            });
        });
    }
}
