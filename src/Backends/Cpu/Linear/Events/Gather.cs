namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// The product of a matrix of events and a dense one: each result is the sum of one dense row for each of its events. The dense matrix
/// is taken by tiles of columns and blocks of rows, each of which stays in cache while the results pass over it. The kernel that uses it
/// declares <c>count</c>, the number of results.
/// </summary>
/// <param name="layer">The dense layer whose input has the events.</param>
/// <param name="events">Where they are.</param>
/// <param name="isa">The set of kernels.</param>
/// <param name="isByInput">Whether a result belongs to an input and a dense row to a frame, and not the other way round.</param>
internal sealed class Gather(LinearLayer layer, EventCount events, Isa isa, bool isByInput)
{
    // With fewer events than this in a block, the ends of runs cost more than the first-level cache saves.
    private const int LeastEventsInBlock = 10;

    // Listing may write so many entries past the end.
    private const int Slack = 32;

    // So many steps make a sequence long.
    private const int LongSequence = 16;

    // It runs at least once, so that results with no words of events are still written.
    private const string EachBlock = "for (int word = 0, run = 0; word == 0 || word < words; word += block, run += count)";
    private const string WordsInBlock = "Math.Min(block, words - word)";

    private readonly Tiling tiling = new(layer.Columns, isa, TileVectors(layer, isa));

    /// <summary>The floats in the widest tile.</summary>
    public int Widest => tiling.Widest;

    // What stands out from a background is so common that its bits are quicker to walk than to list.
    private bool HasLists => events.Background is null;

    // Adding a background brings the rows into cache anyway.
    private bool Prefetches => layer.SplitsInputs && events.Background is null;

    private (long Row, long Result) Pitch => Oriented(layer.Pitch, layer.Frames.Stride(layer.Y));

    private (long Row, long Result) ValueStep => Oriented(1, layer.Frames.Stride(layer.X));

    /// <summary>Declares <c>block</c>: the words of events whose rows fit the nearest cache that the rate pays for.</summary>
    public void Declare(CodeWriter code, string mostResults, string mostWords, string words)
    {
        int wordBytes = 64 * Widest * sizeof(float);

        // Results by input are kept for the optimiser, and take half of the second-level cache.
        int near = isa.NearBytes / wordBytes, far = Math.Max(1, isa.FarBytes / wordBytes / (isByInput ? 2 : 1));
        code.Lines(
        [
            $"int words = {words};",
            near > 1 ? $"int nearBlock = {near};" : $"int nearBlock = {events.Rate} * 64 >= {2 * LeastEventsInBlock} ? 1 : 2;",
            $"bool isNear = {events.Rate} * nearBlock * 64 >= {LeastEventsInBlock};",
            $"int block = isNear ? nearBlock : words / Math.Max(1, (words + {far / 2}) / {far}) + 1;",
        ]);
        if (!HasLists)
            return;
        code.Line(layer.Scratch("ushort", "list", $"checked({mostResults} * {mostWords} * 64 + {Slack})"));
        code.Line(layer.Scratch("int", "starts", $"{mostResults} * {mostWords} + 1"));
    }

    /// <summary>Finds the events of the results, whose bits lie <paramref name="stride"/> words apart.</summary>
    public void Find(CodeWriter code, string bits, object stride, string values)
    {
        code.Lines([$"Cursor<ulong> bits = {bits};", $"nint stride = {stride};"]);
        if (!layer.X.IsBits)
            code.Line($"Cursor<float> values = {values};");
        if (HasLists)
            code.Line(EachBlock, $"EventRuns.List(bits + word, stride, count, {WordsInBlock}, list, starts + run);");
    }

    /// <summary>Opens a loop over the tiles, and declares their <c>column</c> and <c>width</c>.</summary>
    public IDisposable? ForEachTile(CodeWriter code)
    {
        IDisposable? tiles = code.Block($"for (int tile = 0; tile < {tiling.Count}; tile++)");
        code.Line($"int column = {tiling.Start("tile")}, width = {tiling.Start("(tile + 1)")} - column;");
        return tiles;
    }

    /// <summary>Makes a tile of every result, all from the same <paramref name="start"/>.</summary>
    public void Sum(CodeWriter code, string rows, string start, string results)
    {
        code.Line($"Cursor<float> rows = {rows} + column, results = {results} + column;");
        using IDisposable? blocks = code.Block(EachBlock);
        if (Prefetches)
            DeclareAhead(code);
        string sofar = $"word == 0 ? {start} : results, word == 0 ? 0 : {Pitch.Result}";
        string found = HasLists ? "list, starts + run" : $"bits + word, stride, {WordsInBlock}, {events.Background}";
        string values = layer.X.IsBits ? "" : $", values + (nint)word * {64 * ValueStep.Row}";
        string ahead = Prefetches ? ", ahead, aheadRows" : "";
        tiling.Call(code, Tile, $"rows + (nint)word * {64 * Pitch.Row}, count, {sofar}, results, {found}{values}{ahead}");
    }

    /// <summary>
    /// A wide tile spreads the cost of an event, and of the end of its run. But in a long sequence events return to the same inputs, and a
    /// narrow tile finds their rows still in the first-level cache.
    /// </summary>
    private static int TileVectors(LinearLayer layer, Isa isa) =>
        layer.Frames.PerSample >= LongSequence ? 6 : isa == Isa.Avx512 ? 8 : layer.X.IsBits ? 14 : 12;

    private (long Row, long Result) Oriented(long ofInput, long ofFrame) => isByInput ? (ofFrame, ofInput) : (ofInput, ofFrame);

    /// <summary>Declares the next block, which is worth fetching if most of its rows will be used, and would be waited for.</summary>
    private void DeclareAhead(CodeWriter code) => code.Lines(
    [
        $"bool fetches = {events.Rate} * count >= 1 && (isNear || words > {4 * isa.FarBytes / (64 * layer.Columns * sizeof(float))});",
        "int next = word + block < words ? word + block : 0, aheadRows = fetches ? Math.Min(block, words - next) * 64 : 0;",
        $"Cursor<float> ahead = rows + (nint)next * {64 * Pitch.Row} + (next == 0 ? width : 0);",
    ]);

    // A few rows with each result, so that memory works while the sums are made.
    private void FetchAhead(CodeWriter code, int columns)
    {
        using IDisposable? rows = code.Block("for (nint later = i; later < aheadRows; later += count)");
        for (int column = 0; column < columns; column += Layout.Line)
            code.Line($"Moves.PrefetchFar(ahead + (later * {Pitch.Row}{Code.Plus(column)}));");
    }

    private string Tile(int vectors)
    {
        string summary = $"{vectors * isa.Unit} columns of {layer.Name}, for a block of {(isByInput ? "frames" : "inputs")}.";
        string parameters = "Cursor<float> block, nint count, Cursor<float> sofar, nint sofarPitch, Cursor<float> results, "
            + (HasLists ? "Cursor<ushort> list, Cursor<int> starts" : "Cursor<ulong> bits, nint stride, nint words, float background")
            + (layer.X.IsBits ? "" : ", Cursor<float> values") + (Prefetches ? ", Cursor<float> ahead, nint aheadRows" : "");
        return layer.Program.Source.Tile(isa, layer.Hint($"tile{vectors}"), summary, parameters, isStatic: true, body: code =>
            isa.ForEachPart(code, part =>
            {
                var sums = new RowSum(isa, vectors);
                code.Line($"Cursor<float> rows = block{part};");
                using IDisposable? each = code.Block(Code.For("i", "count"));
                code.Line($"Cursor<float> start = sofar + i * sofarPitch{part}, result = results + i * {Pitch.Result}{part};");
                if (!layer.X.IsBits)
                    code.Line($"Cursor<float> own = values + {Code.Times("i", ValueStep.Result)};");
                if (Prefetches)
                    FetchAhead(code, vectors * isa.Unit);
                sums.Load(code, "start");
                AddEvents(code, sums);
                sums.Store(code, "result");
            }));
    }

    private void AddEvents(CodeWriter code, RowSum sums)
    {
        using IDisposable? words = code.Block(HasLists ? null : Code.For("word", "words"));
        using IDisposable? each = code.Block(HasLists
            ? "for (nint e = starts[i], last = starts[i + 1]; e < last; e++)"
            : "for (ulong rest = bits[i * stride + word]; rest != 0; rest &= rest - 1)");
        code.Line($"nint place = {(HasLists ? "list[e]" : "word * 64 + (nint)ulong.TrailingZeroCount(rest)")};");
        string value = $"own[{Code.Times("place", ValueStep.Row)}]{(HasLists ? "" : " - background")}";
        sums.Add(code, $"rows + place * {Pitch.Row}", layer.X.IsBits ? null : value);
    }
}
