namespace SnnCompiler.Backends.Cpu;

/// <summary>Where a layer's sums go. Workers that split the inputs each make a part of every sum, which are added at the end.</summary>
internal sealed class ForwardTarget(LinearLayer layer, string bias)
{
    private readonly string? parts = layer.SplitsInputs ? layer.PerWorker("float", "parts", $"{layer.Y.PerSample}L * capacity") : null;

    /// <summary>The worker's result, in the local <c>target</c>.</summary>
    public Value Result => layer.Y with { Field = "target" };

    /// <summary>Declares <c>target</c>, and <c>bias</c>, which is zeros for all parts but the first.</summary>
    public string Declare => parts is null ? $"Cursor<float> target = {layer.Y.Field}, bias = {bias};"
        : $"Cursor<float> target = worker.Count == 1 ? {layer.Y.Field} : {parts}[worker.Index], "
            + $"bias = worker.Index == 0 ? {bias} : {layer.Program.Memory.Zeros(layer.Columns)};";

    public void Finish()
    {
        if (parts is null)
            return;
        using (layer.Program.Main.Block("if (Crew > 1)"))
        {
            layer.Program.Run(layer.Hint("sum"), $"Adds up the workers' parts of {layer.Name}.", (code, _) =>
            {
                code.Line(layer.Frames.Share);
                string offset = layer.Frames.At(layer.Y with { Field = "0" }), total = layer.Frames.At(layer.Y);
                code.Line(Code.ForShare("frame"), $"Products.Sum({parts}, worker.Count, {offset}, {layer.Columns}, {total});");
            });
        }
    }
}
