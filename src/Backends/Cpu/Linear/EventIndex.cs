using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A layer's input as lists of events, each the offset of its row of weights. A frame's events are in order of position, and an offset
/// includes the event's column, so the events under one row of a window are a single run of the list.
/// </summary>
internal sealed class EventIndex
{
    private const int Slack = 16;

    private readonly LinearLayer layer;
    private readonly string count;

    public EventIndex(LinearLayer layer)
    {
        this.layer = layer;
        EngineSource source = layer.Program.Source;
        string Allocate(string type, string part, long perFrame, bool fillsUp = true) =>
            source.Field($"Cursor<{type}>", layer.Hint(part), $"Allocate<{type}>({perFrame}L * {layer.Frames.Capacity}{(fillsUp ? "" : ", fillsUp: false")})");

        Offsets = Allocate("int", "events", MostPerFrame, fillsUp: false);
        Values = layer.X.IsBits ? null : Allocate("float", "event values", MostPerFrame, fillsUp: false);
        Origins = Allocate("nint", "origins", 1);
        Starts = Allocate("int", "starts", layer.Pixels + 1);
        Support = layer.X.IsBits ? layer.X : layer.X.As(Kind.Spikes) with
        {
            Field = source.Field("Cursor<ulong>", layer.Hint("support"), $"Allocate<ulong>({(long)layer.X.Words * layer.X.Steps}L * capacity)"),
        };
        (count, Rate) = (source.Variable("long", layer.Hint("event count")), source.Variable("float", layer.Hint("rate")));
    }

    public string Offsets { get; }

    /// <summary>Each event's value, unless they are spikes.</summary>
    public string? Values { get; }

    /// <summary>For each frame, where its list begins.</summary>
    public string Origins { get; }

    /// <summary>For each position of each frame, and one more, where its events begin in the frame's list.</summary>
    public string Starts { get; }

    /// <summary>A bit for each event.</summary>
    public Value Support { get; }

    /// <summary>The share of the inputs that had an event in the last run.</summary>
    public string Rate { get; }

    private long MostPerFrame => layer.X.Type.Shape.Size + Slack;

    /// <summary>The code of the vector operations of an event kernel.</summary>
    public string Operations(LinearLayer user, int more = 0) =>
        $"(long)({Rate} * {user.Frames.Count} * {layer.X.Type.Shape.Size * ((long)(layer.EventWork / Layout.Line) + 3)}){Code.Plus(more)}";

    public void Build()
    {
        Frames frames = layer.Frames;
        layer.Program.Main.Line($"{count} = 0;");
        layer.Program.Run(layer.Hint("index"), $"Lists the events that reach {layer.Name}.", frames.Operations(8L * Math.Max(Support.Words, layer.Pixels)), (code, _) =>
        {
            code.Lines([Code.Share(frames.Count), $"nint origin = (nint)first * {MostPerFrame};"]);
            using (code.Block(Code.ForShare("frame")))
            {
                code.Line($"Cursor<ulong> bits = {frames.At(Support)};");
                if (Values is not null)
                    code.Lines([$"Cursor<float> x = {frames.At(layer.X)}, values = {Values} + origin;", $"Events.Find(x, {layer.X.Layout.Length}, bits);"]);
                code.Line($"Cursor<int> list = {Offsets} + origin, starts = {Starts} + frame * {layer.Pixels + 1};");
                if (layer.IsDense)
                    ListRow(code);
                else
                    ListImage(code);
                if (Values is not null)
                    code.Line(Code.For("e", "length"), "values[e] = x[values.As<int>()[e]];");
                code.Lines([$"starts[{layer.Pixels}] = length;", $"{Origins}[frame] = origin;", "origin += length;"]);
            }

            code.Line($"global::System.Threading.Interlocked.Add(ref {count}, origin - (nint)first * {MostPerFrame});");
        });
        layer.Program.Main.Line($"{Rate} = {count} / (Math.Max(1, {frames.Count}) * {layer.X.Type.Shape.Size}f);");
    }

    private void ListRow(CodeWriter code)
    {
        code.Line($"int length = Events.List(bits, {Support.Words}, {layer.Pitch}, list, 0);");
        if (Values is not null)
            code.Line($"Events.List(bits, {Support.Words}, 1, values.As<int>(), 0);");
    }

    private void ListImage(CodeWriter code)
    {
        long channelStride = (long)layer.Window.Taps * layer.Pitch;
        code.Line("int length = 0;");
        using (code.Block($"for (int pixel = 0, column = 0; pixel < {layer.Pixels}; pixel++, column = column == {layer.Width - 1} ? 0 : column + 1)"))
        {
            code.Line("starts[pixel] = length;");
            using (code.Block($"for (int c = 0; c < {layer.Channels}; c += 64)"))
            {
                string own = layer.InputPitch % 64 == 0 ? "" : $" & (c + 64 > {layer.InputPitch} ? {(1UL << (layer.InputPitch % 64)) - 1}UL : ~0UL)";
                code.Line($"ulong word = Events.Word(bits, pixel * {layer.InputPitch} + c){own};");
                if (Values is not null)
                    code.Line($"Events.Append(word, pixel * {layer.InputPitch} + c, 1, values.As<int>(), length);");
                code.Line($"length = Events.Append(word, c * {channelStride} + column * {layer.Pitch}, {channelStride}, list, length);");
            }
        }
    }
}
