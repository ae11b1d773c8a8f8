using System.CommandLine;
using System.Globalization;
using SnnCompiler.Data;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The flags that say how to read data. Each is needed only where detection and the defaults do not do.</summary>
internal sealed class DataFlags
{
    private readonly Option<string> encoder = Text("--encoder", "SPEC", "Spike encoder for time series: delta, delta-all, levels or bands, with settings as in levels:count=8.");
    private readonly Option<TimeSpan?> window = Parsed("--event-window", "TIME", "Time that the frames of a recording cover", "a time such as 300ms or 1.5s", ParseTime);
    private readonly Option<bool?> counts = new("--event-counts") { Description = "Give each frame's event counts, not spikes." };
    private readonly Option<Sensor?> sensor = Parsed("--sensor", "WxH", "Camera size, where recordings do not state it", "a size such as 346x260", ParseSensor);
    private readonly Option<string> axes = Text("--axes", "LETTERS", "Axes of one sample of an array: t, c, h and w, as in hwc.");
    private readonly Option<float?> divisor = Parsed("--divide-by", "X", "Divisor of an array's or table's values", "a number above 0", text => (float?)Positive(text));
    private readonly Option<char?> separator = Parsed("--separator", "SIGN", "A table's separator", "tab, space, comma, semicolon or one sign", ParseSeparator);
    private readonly Option<char?> mark = Parsed<char?>("--decimal", "MARK", "A table's decimal mark", "point or comma", text => text switch { "point" or "." => '.', "comma" or "," => ',', _ => null });
    private readonly Option<bool?> header = Parsed<bool?>("--header", "yes|no", "Whether a table's first row names its columns", "yes or no", text => text switch { "yes" => true, "no" => false, _ => null });
    private readonly Option<string> label = Text("--label-column", "COLUMN", "A table's label column: a name, a number from 1, first or last.");
    private readonly Option<string[]> ignored = new("--ignore-column") { HelpName = "COLUMN", Description = "A table's column that is no input. May be repeated." };
    private readonly Option<string> textEncoding = Text("--text-encoding", "NAME", "Code page of a table that is not Unicode, such as windows-1252.");
    private readonly Option<double?> memory = Parsed("--data-memory", "MB", "Size above which a split is read from disk", "megabytes above 0", Positive);

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[encoder, window, counts, sensor, axes, divisor, separator, mark, header, label, ignored, textEncoding, memory])
            command.Options.Add(option);
    }

    public DataOptions Read(ParseResult line, Action<Diagnostic> report)
    {
        var options = new DataOptions
        {
            Encoder = line.GetValue(encoder),
            EventWindow = line.GetValue(window),
            CountEvents = line.GetValue(counts),
            Sensor = line.GetValue(sensor),
            Axes = line.GetValue(axes)?.ToLowerInvariant(),
            Divisor = line.GetValue(divisor),
            Separator = line.GetValue(separator),
            DecimalMark = line.GetValue(mark),
            HasHeader = line.GetValue(header),
            LabelColumn = line.GetValue(label),
            IgnoredColumns = line.GetValue(ignored) ?? [],
            TextEncoding = line.GetValue(textEncoding),
            Note = note => report(Catalog.DataChoice.With(note)),
        };
        return line.GetValue(memory) is { } megabytes ? options with { MemoryBudget = (long)(megabytes * 1e6) } : options;
    }

    private static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    /// <summary>An option whose <paramref name="parse"/> gives null for text that is not what is <paramref name="expected"/>.</summary>
    private static Option<T> Parsed<T>(string name, string value, string description, string expected, Func<string, T> parse) => new(name)
    {
        HelpName = value,
        Description = $"{description}: {expected}.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            T parsed = parse(result.Tokens[0].Value);
            if (parsed is null)
                result.AddError($"{name} needs {expected}, not '{result.Tokens[0].Value}'.");
            return parsed;
        },
    };

    private static double? Positive(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is > 1e-12 and < 1e12 ? value : null;

    private static TimeSpan? ParseTime(string text)
    {
        double? microseconds = text switch
        {
            [.. var number, 'u', 's'] => Positive(number),
            [.. var number, 'm', 's'] => Positive(number) * 1e3,
            [.. var number, 's'] => Positive(number) * 1e6,
            _ => null,
        };
        return microseconds < 1e15 ? TimeSpan.FromMicroseconds((long)Math.Round(microseconds.Value)) : null;
    }

    private static Sensor? ParseSensor(string text) =>
        Array.ConvertAll(text.Split('x'), side => ushort.TryParse(side, CultureInfo.InvariantCulture, out ushort length) ? length : 0) is [> 0 and int width, > 0 and int height]
            ? new Sensor(width, height)
            : null;

    private static char? ParseSeparator(string text) => text switch
    {
        "tab" or "\\t" or "\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        [>= ' ' and <= '~' and not ('"' or '#') and char sign] when !char.IsAsciiLetterOrDigit(sign) => sign,
        _ => null,
    };
}
