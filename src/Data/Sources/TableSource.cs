using System.Globalization;
using System.Runtime.InteropServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>CSV and TSV files with one sample a row, and one file for each split.</summary>
internal static class TableSource
{
    /// <summary>Rows are pixels if they have this many whole numbers from 0 to 255, and some of them are in the upper half.</summary>
    private const int LeastPixels = 64;

    private static readonly string[] NonLabels = ["na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "total", "sum"];

    public static bool Holds(string file) => Folders.Extension(file) is ".csv" or ".tsv" or ".tab";

    public static Source Read(string path, string[] files, DataOptions options)
    {
        ILookup<Split, string> splits = files.ToLookup(file => Naming.SplitOf(path, file));
        var tables = splits.Where(split => split.Key != Split.Whole || !splits.Contains(Split.Train)).ToDictionary(split => split.Key, split => split.ToArray() is [string file]
            ? DataException.Guard(file, () => Parse(file, options))
            : throw new DataException(DataFault.Ambiguous, path, $"{string.Join(" and ", split.Take(4).Select(Path.GetFileName))} could each be the data. Pass one of them to --data, or name them train and test."));
        Table first = tables.Values.First();
        if (tables.Values.FirstOrDefault(table => table.Values.RowLength != first.Values.RowLength || (table.Names is not null && first.Names?.SequenceEqual(table.Names) == false)) is { } odd)
            throw new DataException(DataFault.BadValue, odd.Values.Path, $"the columns are not those of {Path.GetFileName(first.Values.Path)}. Give all splits the same columns, in the same order.");

        bool arePixels = first.Values.RowLength >= LeastPixels && tables.Values.All(table => table.Values.IndexOf(value => value != (byte)value) < 0)
            && tables.Values.Any(table => table.Values.IndexOf(value => value > 127) >= 0);
        if (arePixels && options.Divisor is null)
            options.Note?.Invoke("the table holds whole numbers from 0 to 255, which are read as pixels from 0 to 1. --divide-by 1 keeps them as they are.");
        var classes = new ClassIndex(path, tables.Values.SelectMany(table => table.Labels), options.Classes);
        var layout = new SampleLayout(options);
        return new(classes.Names, tables.ToDictionary(split => split.Key, split => (Func<Dataset>)(() =>
            layout.Arrange(split.Value.Values, classes.Of(split.Value.Labels.Take(split.Value.Values.Rows)), arePixels))))
        { Settings = layout.Settings };
    }

    private static Table Parse(string file, DataOptions options)
    {
        var table = new TableFile(file, options);
        var columns = new TableColumns(table, options);
        (List<string> labels, char mark) = Survey(table, columns, options);
        var writer = new StoreWriter(options.MemoryBudget);
        float[] values = new float[columns.Inputs.Length];
        foreach (TableRow row in table.Rows().Take(options.Kept(labels.Count)))
        {
            for (int i = 0; i < values.Length; i++)
            {
                string cell = row.Cells[columns.Inputs[i]];
                values[i] = (float?)NumberText.Parse(cell, mark) is { } value && float.IsFinite(value) ? value : throw new DataException(
                    DataFault.BadValue, file, $"column {columns.Inputs[i] + 1} holds {DataException.Quote(cell)}, which is not a finite number with '{mark}' as its decimal mark. Correct it, or use --decimal or --ignore-column.", row.Line);
            }

            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        var array = new NdArray(file, ElementType.Single, [options.Kept(labels.Count), values.Length], writer.Finish());
        return new Table(array, labels, table.Header is null ? null : [.. columns.Inputs.Select(columns.Name)]);
    }

    /// <summary>Reads every label, so that a limit changes no class's number, and finds the decimal mark.</summary>
    private static (List<string> Labels, char Mark) Survey(TableFile table, TableColumns columns, DataOptions options)
    {
        var numbers = new NumberText(table, options.DecimalMark);
        var firsts = new Dictionary<string, (string Label, int Line)>();
        List<string> labels = [];
        foreach (TableRow row in table.Rows())
        {
            foreach (int column in columns.Inputs)
                numbers.Observe(row.Cells[column], row.Line);
            string cell = row.Cells[columns.Label];
            firsts.TryAdd(cell, (cell, row.Line));
            labels.Add(firsts[cell].Label);
            DataLimits.Check(table.Path, "the number of classes", firsts.Count, DataLimits.Classes);
        }

        bool hasNumbers = firsts.Keys.Any(label => label.Any(char.IsAsciiDigit) && NumberText.IsNumber(label));
        foreach ((string label, int line) in firsts.Values)
        {
            if (label.Contains(TextFile.Undecoded))
                throw new DataException(DataFault.Ambiguous, table.Path, $"the label {DataException.Quote(label)} is not UTF-8. Name the code page, as in --text-encoding windows-1252.", line);
            if (label.Length == 0 || label.Any(char.IsControl) || (hasNumbers && NonLabels.Contains(label, StringComparer.OrdinalIgnoreCase)))
                throw new DataException(DataFault.BadValue, table.Path, $"the label {DataException.Quote(label)} names no class. Label the row, or remove it.", line);
        }

        char mark = numbers.Mark();
        var plain = firsts.Keys.ToDictionary(label => label, label => hasNumbers && (NumberText.Parse(label, mark) ?? NumberText.Parse(label, ',')) is { } value ? value.ToString(CultureInfo.InvariantCulture) : label);
        return (labels.ConvertAll(label => plain[label]), mark);
    }

    private sealed record Table(NdArray Values, List<string> Labels, string?[]? Names);
}
