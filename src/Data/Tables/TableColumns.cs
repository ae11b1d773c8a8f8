using System.Globalization;

namespace SnnCompiler.Data;

/// <summary>Decides which column of a table is the label, and which are inputs.</summary>
internal sealed class TableColumns
{
    private static readonly string[] LabelNames = ["label", "labels", "class", "classes", "target", "category"];
    private static readonly string[] IndexNames = ["", "id", "index", "unnamed: 0"];

    private readonly TableFile table;

    public TableColumns(TableFile table, DataOptions options)
    {
        this.table = table;
        int? given = options.LabelColumn is null ? null : Find(options.LabelColumn, "--label-column");
        IEnumerable<int> ignored = options.IgnoredColumns.Select(name => Find(name, "--ignore-column"));
        int[] used = [.. Enumerable.Range(0, table.Width).Except(ignored).Where(column => !IsBlank(column))];
        if (used is [int first, _, _, ..] && first != given && IndexNames.Contains(Name(first)) && NumbersRows(first))
        {
            options.Note?.Invoke($"column {first + 1} of {Path.GetFileName(table.Path)} only numbers the rows, and is left out.");
            used = used[1..];
        }

        Label = given ?? (used.Length > 1 ? GuessLabel(used) : -1);
        Inputs = [.. used.Where(column => column != Label)];
        ILookup<string?, int> named = Inputs.ToLookup(Name);
        if (options.Columns is { } known && known.All(name => named[name].Count() == 1))
            Inputs = [.. known.SelectMany(name => named[name])];
        if (Label < 0 || Inputs.Length == 0)
        {
            throw new DataException(
                DataFault.Incomplete, table.Path, $"the table does not have both a label and an input. Add columns, or ignore fewer.");
        }
    }

    public int Label { get; }

    public int[] Inputs { get; }

    public static bool NamesLabel(string cell) => LabelNames.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>A column's name in lower case. NumPy starts a header with '#'.</summary>
    public string? Name(int column) => table.Header?.ElementAtOrDefault(column)?.TrimStart('#', ' ').ToLowerInvariant();

    /// <summary>Classes are whole numbers from about 0, with few gaps, that repeat, and of which none is nearly all.</summary>
    private static bool AreClasses(Dictionary<double, int> counts) =>
        counts.Count > 1 && counts.Keys.Min() is >= -1 and <= 1 && counts.Keys.Max() <= 2 * counts.Count
        && counts.Values.Max() is > 1 and var most && most < 0.9 * counts.Values.Sum();

    private IEnumerable<string> FirstCells(int column) => table.Start.Select(row => row.Cells.ElementAtOrDefault(column) ?? "");

    private bool IsBlank(int column) => Name(column) is null or "" && FirstCells(column).All(cell => cell.Length == 0);

    private bool IsText(int column) =>
        2 * FirstCells(column).Count(cell => cell.Length > 0 && !NumberText.IsNumber(cell)) > table.Start.Count;

    private bool NumbersRows(int column) => FirstCells(column).Distinct().Count() == table.Start.Count;

    private int Find(string name, string flag)
    {
        bool HasName(int column) => string.Equals(Name(column), name.Trim(), StringComparison.OrdinalIgnoreCase);
        int[] named = [.. Enumerable.Range(0, table.Width).Where(HasName)];
        if (named is [int only])
            return only;
        if (name is "first" or "last")
            return name == "first" ? 0 : table.Width - 1;
        if (int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= table.Width)
            return number - 1;
        string remedy = $"Give {flag} a name from the header, or a number from 1 to {table.Width}";
        throw new DataException(
            DataFault.BadSetting, table.Path, $"{named.Length} columns are named {DataException.Quote(name)}. {remedy}.");
    }

    private int GuessLabel(int[] used)
    {
        int[] candidates = [.. used.Where(column => NamesLabel(Name(column) ?? ""))];
        if (candidates.Length == 0)
            candidates = [.. used.Where(IsText)];
        if (candidates.Length == 0)
            candidates = WholeNumberEnds(used);
        if (candidates.Length == 1)
            return candidates[0];
        string numbers = string.Join(" and ", candidates.Take(4).Select(column => column + 1));
        string cause = candidates.Length == 0 ? "no column looks like" : $"columns {numbers} could each be";
        throw new DataException(
            DataFault.Ambiguous, table.Path, $"{cause} the label. Give --label-column its name or number, first or last.");
    }

    /// <summary>
    /// Which of the first and last column could hold classes. It takes the whole file to tell, since the rows may be sorted.
    /// </summary>
    private int[] WholeNumberEnds(int[] used)
    {
        var ends = new[] { used[0], used[^1] }.ToDictionary(column => column, _ => new Dictionary<double, int>());
        foreach (TableRow row in table.Rows())
        {
            foreach ((int column, Dictionary<double, int> counts) in ends)
            {
                if (NumberText.Parse(row.Cells[column]) is not { } value)
                    continue;
                counts[value] = counts.GetValueOrDefault(value) + 1;
                if (!double.IsInteger(value) || counts.Count > DataLimits.Classes)
                    ends.Remove(column);
            }
        }

        int[] named = [.. ends.Keys.Where(column => Name(column) == "y")];
        int[] likely = [.. ends.Keys.Where(column => AreClasses(ends[column]))];
        if (named.Length == 1 && !likely.Except(named).Any())
            return named;
        return likely.Length > 0 ? likely : [.. ends.Keys];
    }
}
