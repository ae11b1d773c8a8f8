using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A worker's copy of a few frames inside a border of zeros, so that a convolution's inner loops have no edge cases.</summary>
internal sealed class Staging
{
    private readonly LinearLayer layer;
    private readonly Value source;
    private readonly Axis rows, columns;
    private readonly string field;

    private Staging(LinearLayer layer, Value source, Axis rows, Axis columns, int pitch, Func<long, long> chunk)
    {
        (this.layer, this.source, this.rows, this.columns, Pitch) = (layer, source, rows, columns, pitch);
        Limits.Check($"the padded size of an image of {layer.Node.Name}", FrameLength, 1, Limits.ElementsOverTime);
        long most = layer.Frames.AreAdjacent ? Limits.ElementsOverTime / FrameLength : 1;
        Chunk = (int)Math.Max(1, Math.Min(chunk(FrameLength * sizeof(float)), most));
        field = layer.PerWorker("float", "staged", Chunk * FrameLength, fillsUp: true);
    }

    /// <summary>The number of frames that are staged together.</summary>
    public int Chunk { get; }

    public int Width => columns.Length;

    public int Pitch { get; }

    private long FrameLength => (long)rows.Length * Width * Pitch;

    /// <summary>The input with its padding, and without that of its channels.</summary>
    public static Staging OfInput(LinearLayer layer, Value x, Func<long, long> chunk)
    {
        static Axis Padded(WindowAxis window, int length) => new(length, length + window.PadBefore + window.PadAfter, window.PadBefore, 1);
        return new(layer, x, Padded(layer.Window.Y, layer.Height), Padded(layer.Window.X, layer.Width), layer.Channels, chunk);
    }

    /// <summary>The incoming gradient, spread out by the stride and placed so that each input's patch starts at its position.</summary>
    public static Staging OfGradient(LinearLayer layer, int pitch, Func<long, long> chunk)
    {
        static Axis Spread(WindowAxis window, int inputs, int outputs) =>
            new(outputs, inputs + (int)window.Span - 1, (int)window.Span - 1 - window.PadBefore, window.Stride);
        Axis rows = Spread(layer.Window.Y, layer.Height, layer.OutputHeight);
        return new(layer, layer.Y, rows, Spread(layer.Window.X, layer.Width, layer.OutputWidth), pitch, chunk);
    }

    /// <summary>A table of where each window starts, for all frames of a chunk.</summary>
    public string Positions(int height, int width, int strideY, int strideX) => layer.Program.Source.Offsets(
        "staged positions", [Chunk, height, width], [FrameLength, (long)strideY * Width * Pitch, (long)strideX * Pitch]);

    /// <summary>Opens a loop over a worker's frames, <c>count</c> of them at a time from <c>frame</c> on.</summary>
    public IDisposable? ForEachChunk(CodeWriter code)
    {
        code.Lines([$"Cursor<float> staged = {field}[worker.Index];", layer.Frames.Share]);
        IDisposable? chunks = code.Block($"for (nint frame = first; frame < end; frame += {Chunk})");
        code.Line($"int count = Math.Min({Chunk}, end - (int)frame);");
        return chunks;
    }

    /// <summary>Copies a range of the chunk's channels to <c>staged</c>.</summary>
    public void Copy(CodeWriter code, string start, string channels)
    {
        using (code.Block(Code.For("k", "count")))
        using (code.Block(rows.Loop("y")))
        using (code.Block(columns.Loop("x")))
        {
            string frame = layer.Frames.At(source, "(frame + k)");
            code.Line($"Cursor<float> from = {frame} + (y * {columns.Count} + x) * {source.Layout.Pitch} + {start};");
            code.Line($"Cursor<float> to = staged + k * {FrameLength} + (({rows.Place("y")}) * {Width} + {columns.Place("x")}) * {Pitch};");
            if (Pitch % Layout.Line == 0)
                code.Line(Code.ForVectors("c", channels), Code.Store(Code.Load("from", "c"), "to", "c"));
            else
                code.Line(Code.For("c", channels), "to[c] = from[c];");
        }
    }

    /// <summary>Starts to fetch one of so many parts of the next chunk, if the second-level cache has room for both chunks.</summary>
    public void Prefetch(CodeWriter code, Isa isa, string part, long parts)
    {
        long floats = Chunk * source.Row, each = Layout.Pad((int)((floats + parts - 1) / parts));
        string place = $"{layer.Frames.At(source, $"(frame + {Chunk})")} + {part} * {each}";
        if (layer.Frames.AreAdjacent && 2 * floats * sizeof(float) <= isa.FarBytes)
            code.Line($"if (frame + {Chunk} < end && {part} < {(floats + each - 1) / each})", $"Moves.Prefetch({place}, 1, 0, {each});");
    }

    /// <summary>So many positions go to origin, origin + step and so on, as far as they fall within the length.</summary>
    private sealed record Axis(int Count, int Length, int Origin, int Step)
    {
        public string Place(string index) => $"{Code.Times(index, Step)}{Code.Plus(Origin)}";

        public string Loop(string index) =>
            $"for (nint {index} = {FirstAt(0)}; {index} < {Math.Min(Count, FirstAt(Length))}; {index}++)";

        private int FirstAt(int place) => Math.Max(0, (place - Origin + Step - 1) / Step);
    }
}
