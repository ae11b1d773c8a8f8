using System.CommandLine;
using SnnCompiler.Data;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The flags that say how to read data. Each is needed only where detection and the defaults do not do.</summary>
internal static class DataFlags
{
    private static readonly TextFlag
        Encoder = new("--encoder", "SPEC", "The spike encoder of a time series: delta, delta-all, levels or bands, as in levels:count=8."),
        Axes = new("--axes", "LETTERS", "The axes of one sample of an array, from t, c, h and w, as in hwc."),
        Label = new("--label-column", "COLUMN", "A table's label column: a name, a number from 1, first or last."),
        TextEncoding = new("--text-encoding", "NAME", "The code page of a table that is not Unicode, such as windows-1252.");

    private static readonly FormFlag
        Window = new(
            "--event-window", "TIME", "The time that a recording's frames cover", "300ms or 1.5s", text => TimeOf(text) is not null),
        Camera = new(
            "--sensor", "WxH", "The camera's size, where recordings do not state it", "346x260", text => SensorOf(text) is not null),
        Separator = new(
            "--separator", "SIGN", "A table's separator", "tab, space, comma, semicolon or :", text => SeparatorOf(text) is not null);

    private static readonly NumberFlag
        Divisor = new("--divide-by", 1e-9, 1e12, "Divides the values of an array or table. Default: 255 for pixels, and else 1."),
        Memory = new("--data-memory", 0, 1e9, "A larger split is read from disk. Default: a sixth of the memory.") { HelpName = "MB" };

    private static readonly Switch Counts = new("--event-counts", "Give each frame's event counts, and not spikes.");
    private static readonly ChoiceFlag<Mark> DecimalMark = new("--decimal", "A table's decimal mark.");
    private static readonly ChoiceFlag<Answer> Header = new("--header", "Whether a table's first row names its columns.");

    private static readonly Option<string[]> Ignored = new("--ignore-column")
    {
        HelpName = "COLUMN",
        Description = "A table's column that is neither an input nor the label. May be repeated.",
    };

    private enum Mark
    {
        Point,
        Comma,
    }

    private enum Answer
    {
        Yes,
        No,
    }

    public static IEnumerable<Option> All =>
        [Encoder, Window, Counts, Camera, Axes, Divisor, Separator, DecimalMark, Header, Label, Ignored, TextEncoding, Memory];

    public static DataOptions Read(Invocation call)
    {
        var options = new DataOptions
        {
            Limit = call.Get(Flags.Limit),
            Encoder = call.Get(Encoder),
            EventWindow = TimeOf(call.Get(Window)),
            CountEvents = call.Get(Counts),
            Sensor = SensorOf(call.Get(Camera)),
            Axes = call.Get(Axes)?.ToLowerInvariant(),
            Divisor = call.Get(Divisor),
            Separator = SeparatorOf(call.Get(Separator)),
            DecimalMark = call.Get(DecimalMark) switch { Mark.Point => '.', Mark.Comma => ',', _ => null },
            HasHeader = call.Get(Header) is { } answer ? answer == Answer.Yes : null,
            LabelColumn = call.Get(Label),
            IgnoredColumns = call.Get(Ignored),
            TextEncoding = call.Get(TextEncoding),
            Note = note => call.Report(Catalog.DataChoice.With(note)),
        };
        return call.Exact(Memory) is { } megabytes ? options with { MemoryBudget = (long)(megabytes * 1e6) } : options;
    }

    private static TimeSpan? TimeOf(string? text)
    {
        double? microseconds = text switch
        {
            [.. var number, 'u', 's'] => NumberFlag.Parse(number),
            [.. var number, 'm', 's'] => NumberFlag.Parse(number) * 1e3,
            [.. var number, 's'] => NumberFlag.Parse(number) * 1e6,
            _ => null,
        };
        return microseconds is >= 1 and < 1e15 ? TimeSpan.FromMicroseconds((long)Math.Round(microseconds.Value)) : null;
    }

    private static Sensor? SensorOf(string? text) =>
        text?.Split('x') is [var across, var down] && (IntegerFlag.Parse(across), IntegerFlag.Parse(down)) is (int width, int height)
        && Math.Min(width, height) > 0 && Math.Max(width, height) <= short.MaxValue
            ? new Sensor(width, height)
            : null;

    private static char? SeparatorOf(string? text) => text switch
    {
        "tab" or "\\t" or "\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        [>= ' ' and <= '~' and not ('"' or '#') and char sign] when !char.IsAsciiLetterOrDigit(sign) => sign,
        _ => null,
    };

}
