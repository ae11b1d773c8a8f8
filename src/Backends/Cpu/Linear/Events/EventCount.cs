using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Where a layer's input has events, and how many: found in the forward pass, and used again in the backward one.</summary>
internal sealed class EventCount
{
    // The work on a word's 64 inputs that does not depend on their events, such as the optimiser's, in events.
    private const int WordCost = 768;

    private readonly LinearLayer layer;
    private readonly string? bounds;

    private EventCount(LinearLayer layer)
    {
        (this.layer, Program program, Value x) = (layer, layer.Program, layer.X);
        string room = $"Allocate<ulong>({(long)x.Words * x.Steps}L * capacity)";
        Support = x.IsBits ? x : x.As(Kind.Spikes) with { Field = program.Source.Field("Cursor<ulong>", layer.Hint("support"), room) };
        Rate = program.Source.Variable("float", layer.Hint("rate"));
        bounds = layer.SplitsInputs ? program.Source.Field("Cursor<int>", layer.Hint("bounds"), "Allocate<int>(threads + 1)") : null;
        if (!x.Type.HasEvents)
        {
            Background = program.Source.Variable("float", layer.Hint("background"));
            program.Main.Line($"{Background} = Events.Background({x.Field}, {x.Type.Shape.Size});");
        }

        string count = bounds is null ? CountAll() : CountByWord();
        program.Main.Line($"{Rate} = {count} / (Math.Max(1, {layer.Frames.Count}) * {x.Type.Shape.Size}f);");
    }

    /// <summary>A bit for each event.</summary>
    public Value Support { get; }

    /// <summary>
    /// For an input that is dense by its type, the field with the value that counts as no event. An event's value is then its distance
    /// from this one, and the background adds the same to every frame.
    /// </summary>
    public string? Background { get; }

    /// <summary>The field with the share of the inputs that had an event in the last run.</summary>
    public string Rate { get; }

    /// <summary>
    /// For a layer that splits its inputs, a worker's range of words. The ranges hold equal numbers of events, since a sensor's events
    /// crowd into a few of its inputs.
    /// </summary>
    public string OwnWords => $"({bounds}[worker.Index], {bounds}[worker.Index + 1])";

    /// <summary>Null for an input with no events, unless the layer is so wide that it pays to look for a background.</summary>
    public static EventCount? Of(LinearLayer layer) =>
        layer.X.Type.HasEvents || (layer.SplitsInputs && layer.X.Layout.IsPlain && !layer.Program.InCycle) ? new(layer) : null;

    private string CountAll()
    {
        string count = layer.Program.Source.Variable("long", layer.Hint("event count"));
        layer.Program.Main.Line($"{count} = 0;");
        Count(
            ["long events = 0;"], bits => $"events += Events.Count({bits}, {Support.Words});",
            [$"global::System.Threading.Interlocked.Add(ref {count}, events);"]);
        return count;
    }

    private string CountByWord()
    {
        string tallies = layer.PerWorker("long", "tallies", Support.Words);
        Count(
            [$"Cursor<long> counts = {tallies}[worker.Index];", $"counts.Take({Support.Words}).Clear();"],
            bits => $"Events.Tally({bits}, {Support.Words}, counts);", []);
        return $"Events.Balance({tallies}, Crew, {Support.Words}, {WordCost}, {bounds})";
    }

    private void Count(string[] before, Func<string, string> add, string[] after) =>
        layer.Program.Run(layer.Hint("count"), $"Counts the events that reach {layer.Name}.", (code, _) =>
        {
            code.Lines([layer.Frames.Share, .. before]);
            using (code.Block(Code.ForShare("frame")))
            {
                string values = Background is null ? $"{layer.X.Layout.Length}, 0" : $"{layer.X.Type.Shape.Size}, {Background}";
                if (!layer.X.IsBits)
                    code.Line($"Events.Find({layer.Frames.At(layer.X)}, {values}, {layer.Frames.At(Support)});");
                code.Line(add(layer.Frames.At(Support)));
            }

            code.Lines(after);
        });
}
