namespace SnnCompiler.Backends.Cpu;

/// <summary>The weights with a column for each input channel, so that the input's gradient is a product like the forward one.</summary>
internal static class TransposedWeights
{
    /// <summary>Writes the kernel that makes the first <paramref name="depth"/> rows.</summary>
    public static Product.Rows Emit(LinearLayer layer, int depth)
    {
        Program program = layer.Program;
        int columns = Layout.Pad(layer.Channels), pitch = Layout.Skew(columns);
        string field = program.Source.Field("Cursor<float>", layer.Hint("transposed"), $"Allocate<float>({(long)depth * pitch})");
        string channels = $"first * {Layout.Line}, Math.Min(end * {Layout.Line}, {layer.Channels})";

        // Within a cycle, the choice of kernel and the weights are the same at every step.
        using (program.Main.Block(program.InCycle ? $"if (CycleStep == {program.Graph.TimeSteps - 1})" : null))
        {
            program.Run(layer.Hint("transpose"), $"Transposes the weights for {layer.Name}.", (code, _) => code.Lines(
            [
                Code.Share(columns / Layout.Line),
                $"Products.Transpose({layer.Weight.Field}, {layer.Window.Taps * layer.Pitch}, {channels}, {depth}, {field}, {pitch});",
            ]));
        }

        return new(field, pitch);
    }
}
