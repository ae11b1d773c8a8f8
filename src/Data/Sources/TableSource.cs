using System.Text.Json;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>CSV and TSV files with one sample a row, and one file for each split.</summary>
internal static class TableSource
{
    public static bool Holds(string file) => Folders.Extension(file) is ".csv" or ".tsv" or ".tab";

    public static Source Read(string path, string[] files, DataOptions options)
    {
        ILookup<Split, string> splits = files.ToLookup(file => Naming.SplitOf(path, file));
        var tables = splits.Where(split => split.Key != Split.Whole || !splits.Contains(Split.Train))
            .ToDictionary(split => split.Key, split => Table.Read(OnlyOf(path, [.. split]), options));
        Table first = tables.Values.First();
        if (tables.Values.FirstOrDefault(table => !table.HasColumnsOf(first)) is { } odd)
        {
            string cause = $"the columns are not those of {Path.GetFileName(first.Values.Path)}";
            throw new DataException(DataFault.BadValue, odd.Values.Path, $"{cause}. Give all splits the same columns, in the same order.");
        }

        bool arePixels = SampleLayout.LookLikePixels(tables.Values.Select(table => table.Values));
        var classes = new ClassIndex(path, tables.Values.SelectMany(table => table.Labels), options.Classes);
        var layout = new SampleLayout(options);
        Dictionary<string, string> settings = layout.Settings;
        if (first.Names is not null)
            settings[DataOptions.ColumnsKey] = JsonSerializer.Serialize(first.Names);
        return Source.OfSplits(classes.Names, tables, Load) with { Settings = settings };

        Dataset Load(Table table) => layout.Arrange(table.Values, classes.Of(table.Labels.Take(table.Values.Rows)), arePixels);
    }

    private static string OnlyOf(string path, string[] files)
    {
        string names = string.Join(" and ", files.Take(4).Select(Path.GetFileName));
        return files.Length == 1 ? files[0] : throw new DataException(
            DataFault.Ambiguous, path, $"{names} could each be the data. Pass one of them to --data, or name them train and test.");
    }
}
