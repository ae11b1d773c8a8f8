using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The event-driven forward pass: each output is a sum of rows of weights, one for each event that reaches it, held in registers and
/// stored once. Work is ordered by tiles of columns, so that a tile's weights stay in cache while the frames pass over them.
/// </summary>
internal sealed class EventForward(LinearLayer layer, EventCount events, ForwardTarget target)
{
    private const int ChunkPixels = 256, ChunkElements = 1 << 20;

    // With fewer events than this in a block of inputs, the ends of runs cost more than the first-level cache saves.
    private const int LeastEventsInBlock = 10;

    private readonly EventLists lists = new(layer, events.Support, layer.SplitsInputs ? layer.Frames.Capacity : $"{ChunkOf(layer)}");

    public void Emit() => layer.Program.Run(layer.Hint("events"), $"{layer.Name}: one row of weights for each event.", (code, isa) =>
    {
        var tiling = new Tiling(layer.Columns, isa, TileVectors(isa));
        lists.Declare(code, "worker.Index");
        code.Line(target.Declare);
        string ownFrames = $"worker.Share(Batch.Count, {layer.Frames.PerSample})";
        code.Lines(layer.SplitsInputs
            ? [$"(int firstGroup, int endGroup) = {events.OwnWords};", $"int first = 0, end = {layer.Frames.Count};"]
            : [$"int firstGroup = 0, endGroup = {lists.Groups};", $"(int from, int to) = {ownFrames};"]);
        string eachChunk = $"for (int first = from; first < to; first += {ChunkOf(layer)})";
        using IDisposable? chunks = code.Block(layer.SplitsInputs ? null : eachChunk);
        if (!layer.SplitsInputs)
            code.Line($"int end = Math.Min(first + {ChunkOf(layer)}, to);");
        lists.Fill(code);
        string words = layer.IsDense ? ", firstGroup, endGroup" : "";
        using (code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)"))
            tiling.Call(code, vectors => Tile(isa, vectors), $"worker.Index, target, bias, {tiling.Start("tile")}, first, end{words}");
    });

    private static int ChunkOf(LinearLayer layer) =>
        Math.Max(1, Math.Min(ChunkPixels / layer.OutputPixels, ChunkElements / layer.X.Layout.Length));

    /// <summary>As wide as fits a cache, since a wider tile spreads the cost of an event and of a mispredicted end of its run.</summary>
    private int TileVectors(Isa isa)
    {
        long bytesPerLine = (long)layer.Rows / layer.Window.Y.Size * Layout.Line * sizeof(float);
        long lines = layer.IsDense ? 8
            : 4 * bytesPerLine <= isa.NearBytes ? isa.NearBytes / bytesPerLine : Math.Max(4, isa.FarBytes / bytesPerLine);
        return (int)Math.Min(lines * Layout.Line / isa.Unit, isa.Registers == 16 ? 14 : 16);
    }

    private string Tile(Isa isa, int vectors)
    {
        string summary = $"{vectors * isa.Unit} columns of {layer.Name}.";
        string parameters = "int worker, Cursor<float> target, Cursor<float> biases, nint column, nint first, nint end"
            + (layer.IsDense ? ", nint firstWord, nint endWord" : "");
        void Body(CodeWriter code) => isa.ForEachPart(code, part => Pass(code, isa, vectors, part));
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, Body);
    }

    private void Pass(CodeWriter code, Isa isa, int vectors, string part)
    {
        lists.Declare(code, "worker");
        code.Line($"Cursor<float> weights = {layer.Weight.Field} + column{part}, bias = biases + column{part};");
        bool rowsOutermost = !layer.IsDense && (long)layer.Rows * vectors * isa.Unit * sizeof(float) > isa.NearBytes;
        using IDisposable? blocks = layer.IsDense ? ForEachBlock(code, isa, vectors * isa.Unit)
            : code.Block(rowsOutermost ? Code.For("ky", layer.Window.Y.Size) : null);
        using IDisposable? frames = code.Block(Code.ForShare("frame"));
        code.Lines([lists.StartsOfFrame, $"Cursor<float> result = {layer.Frames.At(target.Result)} + column{part};"]);
        if (!layer.IsDense)
        {
            Image(code, isa, vectors, rowsOutermost);
            return;
        }

        code.Line("Cursor<float> sofar = word == firstWord ? bias : result;");
        Sum(code, isa, vectors, "sofar", () => Run(code, isa, vectors, "weights", "starts[word]", "starts[beyond]"));
    }

    /// <summary>
    /// Opens a loop over blocks of a dense layer's inputs, whose weights fit the nearest cache that the spike rate pays for. It runs at
    /// least once, so that a worker with no inputs still writes its zeros.
    /// </summary>
    private IDisposable? ForEachBlock(CodeWriter code, Isa isa, int columns)
    {
        int wordBytes = 64 * columns * sizeof(float);
        int near = Math.Max(2, isa.NearBytes / wordBytes), far = Math.Max(1, isa.FarBytes / wordBytes);
        code.Line($"nint blocks = Math.Max(1, (endWord - firstWord + {far / 2}) / {far}), even = (endWord - firstWord) / blocks + 1;");
        code.Line($"nint words = {events.Rate} * {near * 64} >= {LeastEventsInBlock} ? {near} : even;");
        IDisposable? blocks = code.Block("for (nint word = firstWord; word == firstWord || word < endWord; word += words)");
        code.Line("nint beyond = Math.Min(word + words, endWord);");
        string nextRows = $"weights + beyond * {64L * layer.Pitch}, Math.Min(words, endWord - beyond) * 64";
        if (layer.SplitsInputs)
            code.Line($"if (words == {near} && end - first > 16)", $"Moves.Prefetch({nextRows}, {layer.Pitch}, {columns});");
        return blocks;
    }

    private void Image(CodeWriter code, Isa isa, int vectors, bool rowsOutermost)
    {
        (WindowAxis y, WindowAxis x) = layer.Window;
        string row = $"nint y = {Code.Times("oy", y.Stride)} + {Code.Times("ky", y.Dilation)}{Code.Plus(-y.PadBefore)};";
        using IDisposable? lines = code.Block(Code.For("oy", layer.OutputHeight));
        if (rowsOutermost)
            code.Line(row);
        using IDisposable? pixels = code.Block($"for (nint ox = 0; ox < {layer.OutputWidth}; ox++, result += {layer.Y.Layout.Pitch})");
        if (rowsOutermost)
            code.Line("Cursor<float> sofar = ky == 0 ? bias : result;");
        Sum(code, isa, vectors, rowsOutermost ? "sofar" : "bias", () =>
        {
            using IDisposable? rows = code.Block(rowsOutermost ? null : Code.For("ky", y.Size));
            if (!rowsOutermost)
                code.Line(row);

            // With dilation the taps are not neighbours, so each is a run of its own.
            bool joined = x.Dilation == 1;
            using IDisposable? valid = code.Block($"if ((nuint)y < {layer.Height})");
            using IDisposable? taps = code.Block(joined ? null : Code.For("kx", x.Size));
            code.Line($"nint x = {Code.Times("ox", x.Stride)}{(joined ? "" : $" + kx * {x.Dilation}")}{Code.Plus(-x.PadBefore)};");
            code.Line($"Cursor<float> taps = weights + (ky * {x.Size}{(joined ? "" : " + kx")} - x) * {layer.Pitch};");
            string Start(string column) => $"starts[y * {layer.Width} + Math.Min(Math.Max({column}, 0), {layer.Width})]";
            Run(code, isa, vectors, "taps", Start("x"), Start($"x + {(joined ? x.Size : 1)}"));
        });
    }

    private static void Sum(CodeWriter code, Isa isa, int vectors, string start, Action add)
    {
        var sums = new RowSum(isa, vectors);
        sums.Load(code, start);
        add();
        sums.Store(code, "result");
    }

    private void Run(CodeWriter code, Isa isa, int vectors, string weights, string first, string end)
    {
        using IDisposable? events = code.Block($"for (nint e = {first}, last = {end}; e < last; e++)");
        new RowSum(isa, vectors).Add(code, $"{weights} + list[e]", layer.X.IsBits ? null : "values[e]");
    }
}
