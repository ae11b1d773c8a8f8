namespace SnnCompiler.Backends.Cpu;

/// <summary>The event-driven forward pass of a dense layer: a frame's output is the sum of one row of weights for each event.</summary>
internal sealed class DenseEventForward(LinearLayer layer, EventCount events, ForwardTarget target)
{
    private readonly Frames frames = layer.Frames;
    private readonly int chunk = layer.ListedFrames;

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: one row of weights for each event.", (code, isa) =>
    {
        var gather = new Gather(layer, events, isa, isByInput: false);
        code.Lines([target.Declare, .. layer.ShareInputs(layer.SplitsInputs ? events.OwnWords : $"(0, {layer.X.Words})")]);
        code.Line($"Cursor<float> weights = {layer.Weight.Field} + (nint)firstInput * {layer.Pitch};");
        gather.Declare(code, layer.SplitsInputs ? frames.Capacity : $"{chunk}", $"{layer.X.Words}", "endWord - firstWord");

        using IDisposable? chunks = ForEachChunk(code);
        string bits = $"{frames.At(events.Support)} + firstWord";
        gather.Find(code, bits, frames.Stride(events.Support), $"{frames.At(layer.X)} + firstInput");
        using IDisposable? tiles = gather.ForEachTile(code);
        DeclareStart(code, gather.Widest);
        gather.Sum(code, "weights", "start", frames.At(target.Result));
    });

    /// <summary>Declares <c>start</c>, a tile's sum before any event. Adding a background also brings the weights into cache.</summary>
    private void DeclareStart(CodeWriter code, int widest)
    {
        string rows = $"weights + column, {layer.Pitch}, endInput - firstInput, width";
        code.Lines(events.Background is null
            ? ["Cursor<float> start = bias + column;"]
            : [layer.Scratch("float", "start", widest), $"Products.SumRows({rows}, {events.Background}, bias + column, start);"]);
    }

    /// <summary>Declares <c>frame</c> and <c>count</c>: all frames if workers split the inputs, and else a few of their own.</summary>
    private IDisposable? ForEachChunk(CodeWriter code)
    {
        code.Line(layer.SplitsInputs ? "nint frame = 0;" : frames.Share);
        IDisposable? chunks = code.Block(layer.SplitsInputs ? null : $"for (nint frame = first; frame < end; frame += {chunk})");
        code.Line($"int count = {(layer.SplitsInputs ? frames.Count : $"Math.Min({chunk}, end - (int)frame)")};");
        return chunks;
    }
}
