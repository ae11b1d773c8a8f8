using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

internal enum Split
{
    /// <summary>Samples that their source does not assign to a split.</summary>
    Whole,
    Train,
    Validation,
    Test,
}

/// <summary>What a reader found: the classes, and a way to load each split.</summary>
internal sealed record Source(IReadOnlyList<string> Classes, IReadOnlyDictionary<Split, Func<Dataset>> Splits)
{
    /// <summary>See <see cref="DataSplits.Settings"/>.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>Groups labelled items into splits, numbers their classes, and applies the limit before any is loaded.</summary>
    public static Source Of<T>(
        string path, IEnumerable<T> items, Func<T, (Split Split, string Label)> describe, DataOptions options,
        Func<T[], Labels, Dataset> load)
    {
        ILookup<Split, T> splits = items.ToLookup(item => describe(item).Split);
        if (splits.Count == 0)
            throw new DataException(DataFault.Incomplete, path, $"the data holds no labelled sample. Check that it was copied completely.");
        var classes = new ClassIndex(path, splits.SelectMany(split => split).Select(item => describe(item).Label), options.Classes);
        return OfSplits(classes.Names, splits.ToDictionary(split => split.Key), split =>
        {
            T[] kept = [.. split.Take(options.Limit ?? int.MaxValue)];
            return load(kept, classes.Of(kept.Select(item => describe(item).Label)));
        });
    }

    /// <summary>For a reader that has found its splits itself. Each is loaded only when it is asked for.</summary>
    public static Source OfSplits<T>(IReadOnlyList<string> classes, Dictionary<Split, T> splits, Func<T, Dataset> load) =>
        new(classes, splits.ToDictionary(split => split.Key, split => (Func<Dataset>)(() => load(split.Value))));
}
