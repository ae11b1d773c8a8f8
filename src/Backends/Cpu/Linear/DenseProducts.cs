using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A layer and its gradients as dense matrix products, for inputs that are not sparse and for gradients that are needed everywhere.</summary>
internal static class DenseProducts
{
    private const int ChunkPixels = 256, RowBlock = 6;

    public static void Forward(LinearLayer layer, ForwardTarget target)
    {
        Value x = layer.Program.AsFloats(layer.Node, layer.X);
        string summary = $"{layer.Name} as a dense product.";
        if (layer.IsDense)
        {
            layer.Program.Run(layer.Hint("product"), summary, (code, _) => code.Lines(
            [
                target.Declare, .. Part(layer),
                $"Products.Multiply({layer.Frames.Start(x)} + firstInput, {FrameOffsets(layer, x)} + first, end - first, {Units(layer, layer.Rows)}, endInput - firstInput, "
                    + $"{layer.Weight.Field} + firstInput * {layer.Pitch}, {layer.Pitch}, bias, 0, {layer.Frames.At(target.Result, "(nint)first")}, {layer.OutputPitch}, {layer.Columns});",
            ]));
            return;
        }

        (Staging stage, string positions, string taps) = Patches(layer, x);
        layer.Program.Run(layer.Hint("product"), summary, (code, _) =>
        {
            code.Line(target.Declare);
            using (stage.ForEachChunk(code))
            {
                stage.Copy(code, "0", $"{layer.Channels}");
                code.Line($"Products.Multiply(staged, {positions}, count * {layer.OutputPixels}, {taps}, {layer.Rows}, {layer.Weight.Field}, {layer.Pitch}, "
                    + $"bias, 0, {layer.Frames.At(target.Result)}, {layer.OutputPitch}, {layer.Columns});");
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
            program.Run(layer.Hint("transpose"), $"Transposes the weights for {layer.Name}.", (code, _) => code.Lines(
            [
                Code.Share(columns / Layout.Line),
                $"Products.Transpose({layer.Weight.Field}, {layer.Window.Taps * layer.Pitch}, first * {Layout.Line}, Math.Min(end * {Layout.Line}, {layer.Channels}), {depth}, {transposed}, {pitch});",
            ]));
        }

        if (layer.IsDense)
        {
            program.Run(layer.Hint("input product"), summary, (code, _) => code.Lines(
            [
                .. Part(layer),
                $"Products.Multiply({layer.Frames.Start(layer.Y)}, {FrameOffsets(layer, layer.Y)} + first, end - first, {Units(layer, depth)}, {depth}, {transposed} + firstInput, {pitch}, "
                    + $"{zeros}, 0, {layer.Frames.At(result, "(nint)first")} + firstInput, {layer.Frames.Stride(result)}, endInput - firstInput);",
            ]));
            return;
        }

        (WindowAxis y, WindowAxis x) = layer.Window;
        var stage = Staging.OfGradient(layer, layer.Pitch, _ => ChunkPixels / layer.Pixels);
        string positions = stage.Positions(layer.Height, layer.Width, 1, 1), taps = program.Source.Offsets(
            "flipped taps", [y.Size, x.Size, layer.Pitch], [-(long)y.Dilation * stage.Width * layer.Pitch, -(long)x.Dilation * layer.Pitch, 1], (((y.Span - 1) * stage.Width) + x.Span - 1) * layer.Pitch);
        program.Run(layer.Hint("input product"), summary, (code, _) =>
        {
            using (stage.ForEachChunk(code))
            {
                stage.Copy(code, "0", $"{layer.Columns}");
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
            program.Run(layer.Hint("weight product"), summary, (code, _) =>
            {
                gradient.DeclarePart(code);
                using (stage.ForEachChunk(code))
                {
                    stage.Copy(code, "0", $"{layer.Channels}");
                    code.Line($"Products.Multiply(staged, {taps}, {layer.Rows}, {positions}, count * {layer.OutputPixels}, {layer.Frames.At(layer.Y)}, {layer.OutputPitch}, "
                        + $"gradient, {layer.Pitch}, gradient, {layer.Pitch}, {layer.Columns});");
                }
            });
            return;
        }

        string inputs = Units(layer, layer.Rows), frames = FrameOffsets(layer, x), zeros = program.Memory.Zeros(layer.Columns);
        if (!layer.SplitsInputs)
        {
            program.Run(layer.Hint("weight product"), summary, (code, _) =>
            {
                gradient.DeclarePart(code);
                code.Lines([layer.Frames.Share, $"Products.Multiply({x.Field}, {inputs}, {layer.Rows}, {frames} + first, end - first, {layer.Y.Field} + (nint)first * {layer.Y.Row}, {layer.Y.Row}, "
                    + $"{zeros}, 0, gradient, {layer.Pitch}, {layer.Columns});"]);
            });
            return;
        }

        string? own = gradient.Parameter is null ? null : layer.PerWorker("float", "rows", RowBlock * layer.Pitch);
        program.Run(layer.Hint("weight product"), summary, (code, _) =>
        {
            code.Lines(layer.ShareInputs);
            using IDisposable? blocks = code.Block($"for (int row = firstInput; row < endInput; row += {RowBlock})");
            code.Line($"int count = Math.Min({RowBlock}, endInput - row);");
            code.Line($"Cursor<float> gradient = {(own is null ? "" : $"UpdatesInKernels ? {own}[worker.Index] : ")}{gradient.Result.Field} + row * {layer.Pitch};");
            code.Line($"Products.Multiply({x.Field}, {inputs} + row, count, {frames}, {layer.Frames.Count}, {layer.Y.Field}, {layer.Y.Row}, {zeros}, 0, gradient, {layer.Pitch}, {layer.Columns});");
            if (own is not null)
                code.Line("if (UpdatesInKernels)", $"Update({gradient.Parameter}, row * {layer.Pitch}, gradient, count * {layer.Pitch});");
        });
    }

    /// <summary>Declares a worker's frames and inputs, of which it has all of one and a share of the other.</summary>
    private static string[] Part(LinearLayer layer) =>
        layer.SplitsInputs ? [$"int first = 0, end = {layer.Frames.Count};", .. layer.ShareInputs] : [layer.Frames.Share, $"int firstInput = 0, endInput = {layer.Rows};"];

    private static string Units(LinearLayer layer, int count) => layer.Program.Source.Offsets("unit offsets", [count], [1]);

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
