using System.CommandLine;
using SnnCompiler.Data;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The flags that say how to read data. Each is needed only where detection and the defaults do not do.</summary>
internal sealed class DataFlags
{
    private readonly TextFlag
        encoder = new("--encoder", "SPEC", "The spike encoder of a time series: delta, delta-all, levels or bands, as in levels:count=8."),
        axes = new("--axes", "LETTERS", "The axes of one sample of an array, from t, c, h and w, as in hwc."),
        label = new("--label-column", "COLUMN", "A table's label column: a name, a number from 1, first or last."),
        textEncoding = new("--text-encoding", "NAME", "The code page of a table that is not Unicode, such as windows-1252.");

    private readonly FormFlag
        window = new("--event-window", "TIME", "The time that a recording's frames cover", "300ms or 1.5s", text => TimeOf(text) is not null),
        sensor = new("--sensor", "WxH", "The camera's size, where recordings do not state it", "346x260", text => SensorOf(text) is not null),
        separator = new("--separator", "SIGN", "A table's separator", "tab, space, comma, semicolon or :", text => SeparatorOf(text) is not null);

    private readonly NumberFlag
        divisor = new("--divide-by", 1e-9, 1e12, "Divides the values of an array or table. Default: 255 for pixels, and else 1."),
        memory = new("--data-memory", 0, 1e9, "A larger split is read from disk. Default: a sixth of the memory.") { HelpName = "MB" };

    private readonly Switch counts = new("--event-counts", "Give each frame's event counts, and not spikes.");
    private readonly ChoiceFlag<Mark> mark = new("--decimal", "A table's decimal mark.");
    private readonly ChoiceFlag<Answer> header = new("--header", "Whether a table's first row names its columns.");

    private readonly Option<string[]> ignored = new("--ignore-column")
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

    public void AddTo(Command command)
    {
        Option[] all = [encoder, window, counts, sensor, axes, divisor, separator, mark, header, label, ignored, textEncoding, memory];
        foreach (Option option in all)
            command.Options.Add(option);
    }

    public DataOptions Read(ParseResult line, Action<Diagnostic> report)
    {
        var options = new DataOptions
        {
            Encoder = line.GetValue(encoder),
            EventWindow = TimeOf(line.GetValue(window)),
            CountEvents = line.GetResult(counts) is { Implicit: false } ? line.GetValue(counts) : null,
            Sensor = SensorOf(line.GetValue(sensor)),
            Axes = line.GetValue(axes)?.ToLowerInvariant(),
            Divisor = (float?)NumberFlag.Parse(line.GetValue(divisor)),
            Separator = SeparatorOf(line.GetValue(separator)),
            DecimalMark = mark.Parse(line.GetValue(mark)) switch { Mark.Point => '.', Mark.Comma => ',', _ => null },
            HasHeader = header.Parse(line.GetValue(header)) is { } answer ? answer == Answer.Yes : null,
            LabelColumn = line.GetValue(label),
            IgnoredColumns = line.GetValue(ignored) ?? [],
            TextEncoding = line.GetValue(textEncoding),
            Note = note => report(Catalog.DataChoice.With(note)),
        };
        return NumberFlag.Parse(line.GetValue(memory)) is { } megabytes ? options with { MemoryBudget = (long)(megabytes * 1e6) } : options;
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

    /// <summary>A flag whose value has a form of its own, which <paramref name="examples"/> show.</summary>
    private sealed class FormFlag(string name, string valueName, string description, string examples, Func<string, bool> accepts)
        : TextFlag(name, valueName, $"{description}, such as {examples}.")
    {
        protected override string Expected => $"a value such as {examples}";

        protected override bool Accepts(string text) => accepts(text);
    }
}
