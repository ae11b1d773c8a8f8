using System.Globalization;
using System.Runtime.InteropServices;

namespace SnnCompiler.Data;

/// <summary>
/// A parsed table: the inputs of the rows within the limit, the labels of all rows, and the inputs' names if it has a header.
/// </summary>
internal sealed record Table(NdArray Values, List<string> Labels, string?[]? Names)
{
    /// <summary>Among numbered classes, these mark a missing label or a row of totals.</summary>
    private static readonly string[] NonLabels = ["na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "total", "sum"];

    public static Table Read(string path, DataOptions options) => DataException.Guard(path, () =>
    {
        var file = new TableFile(path, options);
        var columns = new TableColumns(file, options);
        (List<string> labels, char mark) = Survey(file, columns, options);
        var writer = new StoreWriter(options.MemoryBudget);
        float[] values = new float[columns.Inputs.Length];
        foreach (TableRow row in file.Rows().Take(options.Kept(labels.Count)))
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = Value(path, row, columns.Inputs[i], mark);
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        var array = new NdArray(path, ElementType.Single, [options.Kept(labels.Count), values.Length], writer.Finish());
        return new Table(array, labels, file.Header is null ? null : [.. columns.Inputs.Select(columns.Name)]);
    });

    public bool HasColumnsOf(Table other) =>
        Values.RowLength == other.Values.RowLength && (Names is null || other.Names is null || Names.SequenceEqual(other.Names));

    private static float Value(string path, TableRow row, int column, char mark)
    {
        if ((float?)NumberText.Parse(row.Cells[column], mark) is { } value && float.IsFinite(value))
            return value;
        string cause = $"column {column + 1} holds {DataException.Quote(row.Cells[column])}, which is not a finite number";
        throw new DataException(DataFault.BadValue, path,
            $"{cause} with '{mark}' as its decimal mark. Correct it, or use --decimal or --ignore-column.", row.Line);
    }

    /// <summary>Reads every label, so that a limit changes no class's number, and finds the decimal mark.</summary>
    private static (List<string> Labels, char Mark) Survey(TableFile file, TableColumns columns, DataOptions options)
    {
        var numbers = new NumberText(file, options.DecimalMark);
        var firsts = new Dictionary<string, (string Label, int Line)>();
        List<string> labels = [];
        foreach (TableRow row in file.Rows())
        {
            foreach (int column in columns.Inputs)
                numbers.Observe(row.Cells[column], row.Line);
            string cell = row.Cells[columns.Label];
            firsts.TryAdd(cell, (cell, row.Line));
            labels.Add(firsts[cell].Label);
            DataLimits.Check(file.Path, "the number of classes", firsts.Count, DataLimits.Classes);
        }

        char mark = numbers.Mark();
        bool hasNumbers = firsts.Keys.Any(label => Numbered(label) is not null);
        foreach ((string label, int line) in firsts.Values)
            CheckLabel(file.Path, label, line, hasNumbers);
        if (firsts.Keys.Where(label => Numbered(label) is null)
            .GroupBy(label => label.TrimEnd('.').ToUpperInvariant()).FirstOrDefault(alike => alike.Count() > 1) is { } twins)
        {
            string both = string.Join(" and ", twins.Take(2).Select(label => DataException.Quote(label)));
            options.Note?.Invoke($"the labels {both} are separate classes.");
        }

        var plain = firsts.Keys.ToDictionary(label => label, label => Numbered(label)?.ToString(CultureInfo.InvariantCulture) ?? label);
        return (labels.ConvertAll(label => plain[label]), mark);

        double? Numbered(string label) => label.Any(char.IsAsciiDigit) ? NumberText.Parse(label, mark) ?? NumberText.Parse(label) : null;
    }

    private static void CheckLabel(string path, string label, int line, bool isAmongNumbers)
    {
        if (label.Contains(TextFile.Undecoded))
        {
            throw new DataException(DataFault.Ambiguous, path,
                $"the label {DataException.Quote(label)} is not UTF-8. Name the code page, as in --text-encoding windows-1252.", line);
        }

        if (label.Length == 0 || label.Any(char.IsControl) || (isAmongNumbers && NonLabels.Contains(label.ToLowerInvariant())))
        {
            throw new DataException(
                DataFault.BadValue, path, $"the label {DataException.Quote(label)} names no class. Label the row, or remove it.", line);
        }
    }
}
