namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A worker's part of a layer's input as one list of events, each the offset of its row of weights. Events are in order of frame and
/// group: the positions of an image, or the words of a flat input. An offset includes the event's column, so the events under one row
/// of a window are a single run of the list.
/// </summary>
internal sealed class EventLists
{
    private const int Slack = 16;

    private readonly LinearLayer layer;
    private readonly Value support;
    private readonly string list, starts;
    private readonly string? values;

    public EventLists(LinearLayer layer, Value support, string mostFrames)
    {
        (this.layer, this.support) = (layer, support);
        string room = $"checked({mostFrames} * {layer.X.Type.Shape.Size} + {Slack})";
        (list, starts) = (layer.PerWorker("int", "list", room), layer.PerWorker("int", "starts", $"{mostFrames} * {Groups + 1L}L"));
        values = layer.X.IsBits ? null : layer.PerWorker("float", "values", room);
    }

    public int Groups => layer.IsDense ? support.Words : layer.Pixels;

    /// <summary>Declares a worker's <c>list</c>, <c>allStarts</c>, and <c>values</c> unless the events are spikes.</summary>
    public void Declare(CodeWriter code, string index)
    {
        code.Line($"Cursor<int> list = {list}[{index}], allStarts = {starts}[{index}];");
        if (values is not null)
            code.Line($"Cursor<float> values = {values}[{index}];");
    }

    /// <summary>Declares <c>starts</c>: for each group of <c>frame</c> and one more, where its events begin.</summary>
    public string StartsOfFrame => $"Cursor<int> starts = allStarts + (frame - first) * {Groups + 1};";

    /// <summary>Lists the frames <c>first..end</c>, and of each the groups <c>firstGroup..endGroup</c>.</summary>
    public void Fill(CodeWriter code)
    {
        code.Line("int length = 0;");
        using IDisposable? frames = code.Block(Code.ForShare("frame"));
        code.Lines([$"Cursor<ulong> bits = {layer.Frames.At(support)};", StartsOfFrame]);
        using (code.Block("for (int group = firstGroup; group < endGroup; group++)"))
        {
            code.Line("starts[group] = length;");
            if (layer.IsDense)
                Append(code, "bits[group]", "group * 64", $"group * {64L * layer.Pitch}", layer.Pitch);
            else
                ListPixel(code);
        }

        code.Line("starts[endGroup] = length;");
        string value = $"({layer.Frames.At(layer.X)})[values.As<int>()[e]]";
        if (values is not null)
            code.Line("for (nint e = starts[firstGroup]; e < length; e++)", $"values[e] = {value};");
    }

    private void ListPixel(CodeWriter code)
    {
        long channelStride = (long)layer.Window.Taps * layer.Pitch;
        string place = $"group * {layer.InputPitch} + c";
        string row = $"c * {channelStride} + (int)((uint)group % {layer.Width}) * {layer.Pitch}";
        int spare = layer.InputPitch % 64;
        string own = spare == 0 ? "" : $" & (c + 64 > {layer.InputPitch} ? {(1UL << spare) - 1}UL : ~0UL)";
        using (code.Block($"for (int c = 0; c < {layer.Channels}; c += 64)"))
            Append(code, $"Events.Word(bits, {place}){own}", place, row, channelStride);
    }

    // The list of values holds each event's place until the values are read.
    private void Append(CodeWriter code, string word, string place, string row, long rowStride)
    {
        code.Line($"ulong word = {word};");
        if (values is not null)
            code.Line($"Events.Append(word, {place}, 1, values.As<int>(), length);");
        code.Line($"length = Events.Append(word, {row}, {rowStride}, list, length);");
    }
}
