using System.Globalization;
using System.Text.Json;

namespace SnnCompiler.Data;

/// <summary>How to read a data set. Whatever is left null is detected, or has its format's default.</summary>
internal sealed record DataOptions
{
    public const string ClassesKey = "data.classes", EncoderKey = "data.encoder", DivisorKey = "data.divide_by";
    public const string WindowKey = "data.event_window", CountsKey = "data.event_counts", ColumnsKey = "data.columns";

    /// <summary>Demands a training split, and holds out a test split where the source has none.</summary>
    public bool ForTraining { get; init; }

    /// <summary>Keeps the first samples of each split.</summary>
    public int? Limit { get; init; }

    /// <summary>The number of frames that events are binned into, or of steps that a time series is encoded as.</summary>
    public int? Steps { get; init; }

    /// <summary>The network's input shape. It settles the axes of arrays, and images and event frames are resized to it.</summary>
    public IReadOnlyList<int>? Shape { get; init; }

    /// <summary>The classes that a model was trained on, so that text labels keep their numbers.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>The input columns that a model was trained on. A table that has them all gives just those, in this order.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The spike encoder of a time series, as <see cref="SeriesEncoder.Parse"/> reads it.</summary>
    public string? Encoder { get; init; }

    /// <summary>The time that the frames of a recording cover.</summary>
    public TimeSpan? EventWindow { get; init; }

    /// <summary>Gives the number of events in each frame, instead of a spike where there is any.</summary>
    public bool? CountEvents { get; init; }

    /// <summary>The size of the camera, where a recording does not state it.</summary>
    public Sensor? Sensor { get; init; }

    /// <summary>The axes of one sample of an array or table, as letters: t for time, c for channels, h and w.</summary>
    public string? Axes { get; init; }

    /// <summary>Divides the values of an array or table. Pixels default to 255, and all else to 1.</summary>
    public float? Divisor { get; init; }

    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>A table's label column: its name, its number from 1, "first" or "last".</summary>
    public string? LabelColumn { get; init; }

    /// <summary>Columns of a table that are neither inputs nor the label, each given like <see cref="LabelColumn"/>.</summary>
    public IReadOnlyList<string> IgnoredColumns { get; init; } = [];

    /// <summary>The code page of a table that is neither UTF-8 nor UTF-16.</summary>
    public string? TextEncoding { get; init; }

    /// <summary>The most bytes of one split that stay in memory. A larger one is read from disk, sample by sample.</summary>
    public long MemoryBudget { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 6;

    /// <summary>Hears of each choice that was made for the user.</summary>
    public Action<string>? Note { get; init; }

    /// <summary>Fills what is not set from the <see cref="DataSplits.Settings"/> that were saved with a model.</summary>
    public DataOptions WithSaved(IReadOnlyDictionary<string, string> metadata)
    {
        try
        {
            return this with
            {
                Encoder = Encoder ?? metadata.GetValueOrDefault(EncoderKey),
                Divisor = Divisor ?? Saved<float?>(DivisorKey, text => float.Parse(text, CultureInfo.InvariantCulture)),
                EventWindow = EventWindow
                    ?? Saved<TimeSpan?>(WindowKey, text => TimeSpan.ParseExact(text, "c", CultureInfo.InvariantCulture)),
                CountEvents = CountEvents ?? Saved<bool?>(CountsKey, text => bool.Parse(text)),
                Columns = Columns ?? Saved(ColumnsKey, text => JsonSerializer.Deserialize<string[]>(text)),
                Classes = Classes ?? Saved(ClassesKey, text => JsonSerializer.Deserialize<string[]>(text)),
            };
        }
        catch (Exception error) when (error is FormatException or OverflowException or JsonException)
        {
            throw new DataException(
                DataFault.Damaged, null, $"the data settings that were saved with the model are damaged. Copy or train the model again.");
        }

        T? Saved<T>(string key, Func<string, T> parse) => metadata.TryGetValue(key, out string? text) ? parse(text) : default;
    }

    /// <summary>How many of a split's <paramref name="count"/> samples are kept.</summary>
    public int Kept(int count) => Math.Min(count, Limit ?? count);
}
