using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Where a layer's input has events, and how many: found in the forward pass, and used again in the backward one.</summary>
internal sealed class EventCount
{
    public EventCount(LinearLayer layer)
    {
        (Program program, Value x, Frames frames) = (layer.Program, layer.X, layer.Frames);
        Support = x.IsBits ? x : x.As(Kind.Spikes) with
        {
            Field = program.Source.Field("Cursor<ulong>", layer.Hint("support"), $"Allocate<ulong>({(long)x.Words * x.Steps}L * capacity)"),
        };
        Rate = program.Source.Variable("float", layer.Hint("rate"));
        string count = program.Source.Variable("long", layer.Hint("event count"));

        program.Main.Line($"{count} = 0;");
        program.Run(layer.Hint("count"), $"Counts the events that reach {layer.Name}.", (code, _) =>
        {
            code.Lines([frames.Share, "long events = 0;"]);
            using (code.Block(Code.ForShare("frame")))
            {
                if (!x.IsBits)
                    code.Line($"Events.Find({frames.At(x)}, {x.Layout.Length}, {frames.At(Support)});");
                code.Line($"events += Events.Count({frames.At(Support)}, {Support.Words});");
            }

            code.Line($"global::System.Threading.Interlocked.Add(ref {count}, events);");
        });
        program.Main.Line($"{Rate} = {count} / (Math.Max(1, {frames.Count}) * {x.Type.Shape.Size}f);");
    }

    /// <summary>A bit for each event.</summary>
    public Value Support { get; }

    /// <summary>The field with the share of the inputs that had an event in the last run.</summary>
    public string Rate { get; }
}
