using nietras.SeparatedValues;

namespace SnnCompiler.Data;

/// <summary>The trimmed cells of a row, without the empty ones at its end.</summary>
internal sealed record TableRow(int Line, string[] Cells);

/// <summary>
/// A file of separated values. Its first rows show the separator, and where titles end, the header is and the data starts.
/// </summary>
internal sealed class TableFile
{
    private const int SurveyedRows = 60, MostColumns = 1 << 18;

    /// <summary>A comma comes after the others, because they may separate numbers that have one in them.</summary>
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    private readonly DataOptions options;
    private readonly int firstLine;

    public TableFile(string path, DataOptions options)
    {
        (Path, this.options) = (path, options);
        Trial[] trials = DataException.Guard(path, () => Array.ConvertAll(options.Separator is { } given ? [given] : Separators, Try));
        int most = trials.Max(trial => trial.Matches);
        (Separator, TableRow[] start, Width, _) = trials.FirstOrDefault(trial => 2 * trial.Matches > most) ?? trials[0];
        int first = Array.FindIndex(start, IsData);
        if (Width < 2 || first < 0)
        {
            throw new DataException(DataFault.Incomplete, path,
                $"the file has no rows of numbers with a label. If its columns have an unusual separator, give it with --separator.");
        }

        (Header, firstLine) = FindHeader(start, first);
        Start = [.. start.Where(IsBody)];
    }

    public string Path { get; }

    public char Separator { get; }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    public string[]? Header { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<TableRow> Start { get; }

    /// <summary>Reads the rows of data from the file.</summary>
    public IEnumerable<TableRow> Rows() =>
        Split(Separator).Where(IsBody).Select(row => row.Cells.Length == Width ? row : throw WrongWidth(row));

    private DataException WrongWidth(TableRow row)
    {
        string cause = $"the row has {row.Cells.Length} values, but the others have {Width}";
        return new DataException(DataFault.BadValue, Path, $"{cause}. Complete or remove it, or give the right --separator.", row.Line);
    }

    private Trial Try(char separator)
    {
        TableRow[] start = [.. Split(separator).Take(SurveyedRows)];
        (int width, int matches) = start.Where(row => row.Cells.Length > 1 && row.Cells.Any(NumberText.IsNumber))
            .CountBy(row => row.Cells.Length).OrderBy(count => (count.Value, count.Key)).LastOrDefault();
        return new(separator, start, width, matches);
    }

    private bool IsBody(TableRow row)
    {
        bool isComment = row.Cells[0].StartsWith('#') && !IsData(row);
        bool repeatsHeader = Header is not null && row.Cells.AsSpan().SequenceEqual(Header);
        return row.Line >= firstLine && !isComment && !repeatsHeader;
    }

    /// <summary>
    /// A full row of data is at least a third numbers. A shorter one is told from a title by having no more text than a label.
    /// </summary>
    private bool IsData(TableRow row)
    {
        int numbers = row.Cells.Count(NumberText.IsNumber), filled = row.Cells.Count(cell => cell.Length > 0);
        return row.Cells.Length == Width ? numbers > 0 && 3 * numbers >= filled : numbers >= Math.Max(2, filled - 1);
    }

    private (string[]? Header, int FirstLine) FindHeader(TableRow[] start, int first)
    {
        TableRow top = start[first];
        TableRow? above = start.Take(first)
            .LastOrDefault(row => row.Cells.Length == Width && !row.Cells[0].StartsWith("sep=", StringComparison.Ordinal));
        if (options.HasHeader == false)
            return (null, (above ?? top).Line);
        if (above is not null)
            return (above.Cells, top.Line);

        // Columns that are named by their numbers look like data.
        string[] numbers = [.. top.Cells.Where(NumberText.IsNumber)];
        bool CountsFrom(int lowest) => numbers.Index().All(cell => cell.Item == $"{lowest + cell.Index}");
        bool counts = numbers.Length >= 4 && (CountsFrom(0) || CountsFrom(1));
        if (options.HasHeader == true || top.Cells.Any(TableColumns.NamesLabel) || (counts && top.Cells[0].Length == 0))
            return (top.Cells, top.Line + 1);
        return !counts ? (null, top.Line) : throw new DataException(DataFault.Ambiguous, Path,
            $"the first row counts up, so it may be a header or a sample. Give --header yes or --header no.", top.Line);
    }

    private IEnumerable<TableRow> Split(char separator)
    {
        using StreamReader text = TextFile.Open(Path, options);
        using SepReader reader = Parse(() => Sep.New(separator)
            .Reader(defaults => defaults with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer })
            .From(text));
        var strings = new StringPool();

        // The library's own first line number is one too high for a file without a header.
        for (int line = 1; Parse(reader.MoveNext); line = reader.Current.LineNumberToExcl)
        {
            if (Cells(reader, separator == ' ', strings) is [_, ..] cells)
                yield return new TableRow(line, cells);
        }
    }

    private string[] Cells(SepReader reader, bool joinsSeparators, StringPool strings)
    {
        SepReader.Row row = reader.Current;
        DataLimits.Check(Path, "the number of columns", row.ColCount, MostColumns);
        string[] cells = new string[row.ColCount];
        int count = 0;
        for (int i = 0; i < row.ColCount; i++)
        {
            // Short cells are pixels and labels, which repeat.
            ReadOnlySpan<char> cell = row[i].Span.Trim().Trim("\uFEFF\u200B\u001A");
            if (!joinsSeparators || !cell.IsEmpty)
                cells[count++] = cell.Length <= 3 ? strings.Get(cell) : cell.ToString();
        }

        int length = cells.AsSpan(0, count).LastIndexOfAnyExcept("") + 1;
        return length == cells.Length ? cells : cells[..length];
    }

    private T Parse<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (NotSupportedException)
        {
            throw new DataException(DataFault.OverLimit, Path,
                $"a row is longer than {DataLimits.RowCharacters:N0} characters. Look for a quotation mark that is not closed.");
        }
    }

    /// <summary>The first rows under one separator: the commonest width of those with a number, and how many have it.</summary>
    private sealed record Trial(char Separator, TableRow[] Start, int Width, int Matches);
}
