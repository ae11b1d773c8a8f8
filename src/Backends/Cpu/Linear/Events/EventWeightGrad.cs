namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The gradient of the weights of a wide dense layer whose input needs none. It is the forward pass with the events transposed: an
/// input's gradient is the sum of one row of the incoming gradient for each frame in which it had an event.
/// </summary>
internal sealed class EventWeightGrad(LinearLayer layer, EventCount events, WeightGradient gradient)
{
    // Inputs are taken in bands. A narrow band's sums stay in cache for the optimiser, but each band passes over all of the incoming
    // gradient, so it gets a word of inputs for so many bytes of that.
    private const int BytesForAWord = 160 << 10, MostBandWords = 32;

    private readonly Frames frames = layer.Frames;
    private readonly int widestBand = 64 * Math.Min(MostBandWords, layer.X.Words);

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: the gradient of the weights.", (code, isa) =>
    {
        var gather = new Gather(layer, events, isa, isByInput: true);
        string mostWords = $"({frames.Capacity} / 64 + 1)";
        code.Lines(
        [
            layer.Scratch("ulong", "byInput", $"{widestBand}L * {mostWords}"),
            layer.Scratch("float", "sums", (long)widestBand * layer.Pitch, fillsUp: true),
            .. layer.ShareInputs(events.OwnWords), $"int frames = {frames.Count};",
        ]);
        gather.Declare(code, $"{widestBand}", mostWords, "(frames + 63) / 64");
        DeclareStart(code);

        int framesForAWord = Math.Max(1, BytesForAWord / sizeof(float) / layer.Columns);
        code.Line($"int bandSize = 64 * Math.Min(1 + frames / {framesForAWord}, {widestBand / 64});");
        using IDisposable? bands = code.Block("for (int band = firstInput; band < endInput; band += bandSize)");
        code.Line("int count = Math.Min(bandSize, endInput - band);");
        string bits = $"{frames.Start(events.Support)} + band / 64, {frames.Stride(events.Support)}";
        code.Line($"EventOrder.Transpose({bits}, frames, count, byInput);");
        gather.Find(code, "byInput", "words", $"{frames.Start(layer.X)} + band");
        using (gather.ForEachTile(code))
            gather.Sum(code, frames.Start(layer.Y), "start + column", "sums");
        Finish(code);
    });

    /// <summary>Declares <c>start</c>, which a background adds to the gradient of every input's weights, but not of the padding.</summary>
    private void DeclareStart(CodeWriter code)
    {
        string zeros = layer.Program.Memory.Zeros(layer.Columns);
        string rows = $"{frames.Start(layer.Y)}, {frames.Stride(layer.Y)}, frames, {layer.Columns}";
        code.Lines(events.Background is null ? [$"Cursor<float> start = {zeros};"] :
        [
            layer.Scratch("float", "start", layer.Columns), $"Products.SumRows({rows}, {events.Background}, {zeros}, start);",
            $"endInput = Math.Min(endInput, {layer.X.Type.Shape.Size});",
        ]);
    }

    /// <summary>Hands a band's sums to the optimiser, or stores them.</summary>
    private void Finish(CodeWriter code)
    {
        code.Line($"int offset = band * {layer.Pitch}, length = count * {layer.Pitch};");
        gradient.Update(code, "offset", "sums", "length");
        using (code.Block(gradient.Parameter is null ? null : "else"))
            code.Line($"sums.Take(length).CopyTo(({gradient.Result.Field} + offset).Take(length));");
    }
}
