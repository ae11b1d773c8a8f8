namespace SnnCompiler.Cli;

/// <summary>Plain columns, which stay easy to search and to paste.</summary>
internal static class TextTable
{
    public static string Of(IEnumerable<IReadOnlyList<string>> rows)
    {
        string[][] cells = [.. rows.Select(row => row.Select(Terminal.Printable).ToArray())];
        int[] widths = [.. Enumerable.Range(0, cells.FirstOrDefault()?.Length ?? 0).Select(column => cells.Max(row => row[column].Length))];
        return string.Concat(
            cells.Select(row => $"{string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()}\n"));
    }
}
