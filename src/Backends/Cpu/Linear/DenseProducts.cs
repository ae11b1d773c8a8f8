using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A layer and its gradients as dense matrix products, for inputs that are not sparse and for gradients that are needed everywhere.</summary>
internal static class DenseProducts
{
    private const int ChunkPixels = 256, ColumnTile = 64, RowBlock = 6;

    public static void Forward(LinearLayer layer, string bias)
    {
        Value x = layer.Program.AsFloats(layer.Node, layer.X);
        string summary = $"{layer.Name} as a dense product.";
        if (layer.IsDense)
        {
            Rows(layer, "product", summary, x, layer.Rows, layer.Weight.Field, layer.Pitch, bias, layer.Y, layer.Columns);
            return;
        }

        (Staging stage, string positions, string taps) = Patches(layer, x);
        layer.Program.Run(layer.Hint("product"), summary, layer.DenseOperations, (code, _) =>
        {
            using (stage.ForEachChunk(code))
            {
                code.Line($"Products.Multiply(staged, {positions}, count * {layer.OutputPixels}, {taps}, {layer.Rows}, {layer.Weight.Field}, {layer.Pitch}, "
                    + $"{bias}, 0, {layer.Frames.At(layer.Y)}, {layer.OutputPitch}, {layer.Columns});");
            }
        });
    }

    /// <summary>The same product the other way round: the incoming gradient times the transposed weights.</summary>
    public static void InputGrad(LinearLayer layer, Value result)
    {
        Program program = layer.Program;
        int columns = Layout.Pad(layer.Channels), pitch = Layout.Skew(columns), depth = layer.IsDense ? layer.Weight.Layout.Channels : layer.Window.Taps * layer.Pitch;
        string transposed = program.Source.Field("Cursor<float>", layer.Hint("transposed"), $"Allocate<float>({(long)depth * pitch})");
        string zeros = program.Memory.Zeros(columns), summary = $"{layer.Name}: the gradient of the whole input, as a dense product.";

        // Within a cycle, the choice of kernel and the weights are the same at every step.
        using (program.Main.Block(program.InCycle ? $"if (CycleStep == {program.Graph.TimeSteps - 1})" : null))
        {
            program.Run(layer.Hint("transpose"), $"Transposes the weights for {layer.Name}.", $"{(long)depth * columns}", (code, _) => code.Lines(
            [
                Code.Share(columns / Layout.Line),
                $"Products.Transpose({layer.Weight.Field}, {layer.Window.Taps * layer.Pitch}, first * {Layout.Line}, Math.Min(end * {Layout.Line}, {layer.Channels}), {depth}, {transposed}, {pitch});",
            ]));
        }

        if (layer.IsDense)
        {
            Rows(layer, "input product", summary, layer.Y, depth, transposed, pitch, zeros, result, columns);
            return;
        }

        (WindowAxis y, WindowAxis x) = layer.Window;
        var stage = Staging.OfGradient(layer, _ => ChunkPixels / layer.Pixels);
        string positions = stage.Positions(layer.Height, layer.Width, 1, 1), taps = program.Source.Offsets(
            "flipped taps", [y.Size, x.Size, layer.Pitch], [-(long)y.Dilation * stage.Width * layer.Pitch, -(long)x.Dilation * layer.Pitch, 1], (((y.Span - 1) * stage.Width) + x.Span - 1) * layer.Pitch);
        program.Run(layer.Hint("input product"), summary, layer.DenseOperations, (code, _) =>
        {
            using (stage.ForEachChunk(code))
            {
                code.Line($"Products.Multiply(staged, {positions}, count * {layer.Pixels}, {taps}, {depth}, {transposed}, {pitch}, "
                    + $"{zeros}, 0, {layer.Frames.At(result)}, {(layer.Pixels == 1 ? layer.Frames.Stride(result) : columns)}, {columns});");
            }
        });
    }

    public static void WeightGrad(LinearLayer layer, WeightGradient gradient)
    {
        Program program = layer.Program;
        Value x = program.AsFloats(layer.Node, layer.X);
        string summary = $"{layer.Name}: the gradient of the weights, as a dense product.";
        if (!layer.IsDense)
        {
            (Staging stage, string positions, string taps) = Patches(layer, x);
            program.Run(layer.Hint("weight product"), summary, layer.DenseOperations, workersInto: gradient.Workers, body: (code, _) =>
            {
                gradient.DeclarePart(code);
                using (stage.ForEachChunk(code))
                {
                    code.Line($"Products.Multiply(staged, {taps}, {layer.Rows}, {positions}, count * {layer.OutputPixels}, {layer.Frames.At(layer.Y)}, {layer.OutputPitch}, "
                        + $"gradient, {layer.Pitch}, gradient, {layer.Pitch}, {layer.Columns});");
                }
            });
            return;
        }

        string inputs = program.Source.Offsets("unit offsets", [layer.Rows], [1]), frames = FrameOffsets(layer, x), zeros = program.Memory.Zeros(layer.Columns);
        string? own = gradient.Parameter is null ? null : layer.PerWorker("float", "rows", RowBlock * layer.Pitch);
        program.Run(layer.Hint("weight product"), summary, $"{layer.DenseOperations} + {layer.Weight.Row / 2}", (code, _) =>
        {
            code.Line(Code.Share(layer.Rows));
            using IDisposable? blocks = code.Block($"for (int row = first; row < end; row += {RowBlock})");
            code.Line($"int count = Math.Min({RowBlock}, end - row);");
            code.Line($"Cursor<float> gradient = {(own is null ? "" : $"UpdatesInKernels ? {own}[worker.Index] : ")}{gradient.Result.Field} + row * {layer.Pitch};");
            code.Line($"Products.Multiply({x.Field}, {inputs} + row, count, {frames}, {layer.Frames.Count}, {layer.Y.Field}, {layer.Y.Row}, {zeros}, 0, gradient, {layer.Pitch}, {layer.Columns});");
            if (own is not null)
                code.Line("if (UpdatesInKernels)", $"Update({gradient.Parameter}, row * {layer.Pitch}, gradient, count * {layer.Pitch});");
        });
    }

    /// <summary>Each frame of <paramref name="a"/> times a matrix. Workers split a wide one's columns, so that each reads only a part of it.</summary>
    private static void Rows(LinearLayer layer, string hint, string summary, Value a, int depth, string matrix, int pitch, string start, Value result, int columns)
    {
        string rows = FrameOffsets(layer, a), depths = layer.Program.Source.Offsets("unit offsets", [depth], [1]);
        layer.Program.Run(layer.Hint(hint), summary, layer.DenseOperations, (code, _) =>
        {
            code.Line($"int frame = 0, frames = {layer.Frames.Count}, left = 0, right = {columns};");
            code.Line($"if ({columns} >= worker.Count * {ColumnTile})", $"(left, right) = worker.Share({columns / Layout.Line}, {Layout.Line});");
            code.Line("else", "(frame, frames) = worker.Share(frames);");
            code.Line($"Products.Multiply({layer.Frames.Start(a)}, {rows} + frame, frames - frame, {depths}, {depth}, {matrix} + left, {pitch}, "
                + $"{start} + left, 0, {layer.Frames.At(result, "(nint)frame")} + left, {layer.Frames.Stride(result)}, right - left);");
        });
    }

    private static string FrameOffsets(LinearLayer layer, Value value) =>
        layer.Program.Source.Offsets("frame offsets", [layer.Frames.Capacity], [layer.Frames.Stride(value)]);

    /// <summary>The patches of a convolution as a matrix: a row for each output position, and a column for each channel and tap.</summary>
    private static (Staging Stage, string Positions, string Taps) Patches(LinearLayer layer, Value input)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        var stage = Staging.OfInput(layer, input, _ => ChunkPixels / layer.OutputPixels);
        return (stage, stage.Positions(layer.OutputHeight, layer.OutputWidth, y.Stride, x.Stride),
            layer.Program.Source.Offsets("tap offsets", [layer.Channels, y.Size, x.Size], [1, (long)y.Dilation * stage.Width * stage.Pitch, (long)x.Dilation * stage.Pitch]));
    }
}
