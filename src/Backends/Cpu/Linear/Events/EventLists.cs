namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A worker's part of a convolution's input as one list of events, each the offset of its row of weights, in order of frame and pixel.
/// An offset includes the event's column, so the events under one row of a window are a single run of the list.
/// </summary>
internal sealed class EventLists
{
    private const int Slack = 16;

    private readonly LinearLayer layer;
    private readonly Value support;
    private readonly string list, starts;
    private readonly string? values;

    public EventLists(LinearLayer layer, Value support, int mostFrames)
    {
        (this.layer, this.support) = (layer, support);
        long room = (mostFrames * (long)layer.X.Type.Shape.Size) + Slack;
        (list, starts) = (layer.PerWorker("int", "list", room), layer.PerWorker("int", "starts", mostFrames * (layer.Pixels + 1L)));
        values = layer.X.IsBits ? null : layer.PerWorker("float", "values", room);
    }

    /// <summary>Declares a worker's <c>list</c>, <c>allStarts</c>, and <c>values</c> unless the events are spikes.</summary>
    public void Declare(CodeWriter code, string index)
    {
        code.Line($"Cursor<int> list = {list}[{index}], allStarts = {starts}[{index}];");
        if (values is not null)
            code.Line($"Cursor<float> values = {values}[{index}];");
    }

    /// <summary>Declares <c>starts</c>: for each pixel of <c>frame</c> and one more, where its events begin.</summary>
    public string StartsOfFrame => $"Cursor<int> starts = allStarts + (frame - first) * {layer.Pixels + 1};";

    /// <summary>Lists the frames <c>first..end</c>.</summary>
    public void Fill(CodeWriter code)
    {
        code.Line("int length = 0;");
        using IDisposable? frames = code.Block(Code.ForShare("frame"));
        code.Lines([$"Cursor<ulong> bits = {layer.Frames.At(support)};", StartsOfFrame]);
        using (code.Block($"for (int pixel = 0; pixel < {layer.Pixels}; pixel++)"))
        {
            code.Line("starts[pixel] = length;");
            ListPixel(code);
        }

        code.Line($"starts[{layer.Pixels}] = length;");
        string value = $"({layer.Frames.At(layer.X)})[values.As<int>()[e]]";
        if (values is not null)
            code.Line("for (nint e = starts[0]; e < length; e++)", $"values[e] = {value};");
    }

    private void ListPixel(CodeWriter code)
    {
        long channelStride = (long)layer.Window.Taps * layer.Pitch;
        string place = $"pixel * {layer.InputPitch} + c";
        string row = $"c * {channelStride} + (int)((uint)pixel % {layer.Width}) * {layer.Pitch}";
        int spare = layer.InputPitch % 64;
        string own = spare == 0 ? "" : $" & (c + 64 > {layer.InputPitch} ? {(1UL << spare) - 1}UL : ~0UL)";
        using IDisposable? words = code.Block($"for (int c = 0; c < {layer.Channels}; c += 64)");
        code.Line($"ulong word = Events.Word(bits, {place}){own};");

        // The list of values holds each event's place until the values are read.
        if (values is not null)
            code.Line($"Events.Append(word, {place}, 1, values.As<int>(), length);");
        code.Line($"length = Events.Append(word, {row}, {channelStride}, list, length);");
    }
}
