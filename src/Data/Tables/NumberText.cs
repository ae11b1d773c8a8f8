using System.Globalization;
using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>Reads numbers with either decimal mark, whatever the locale. A file's own cells must show which one it uses.</summary>
internal sealed partial class NumberText(TableFile table, char? given)
{
    private const string Spacers = " '\u00A0\u202F\u2019";

    /// <summary>For a point and a comma: the first cell that has it as its decimal mark for certain, and the first that may have.</summary>
    private readonly (string Cell, int Line)?[] certain = [null, null], possible = [null, null];

    public static bool IsNumber(string cell) => Parse(cell) is not null;

    /// <summary>The value of a cell with whichever mark it can have.</summary>
    public static double? Parse(string cell) => Parse(cell, '.') ?? Parse(cell, ',');

    /// <summary>The value of a cell. Marks of thousands are allowed only between groups of three digits.</summary>
    public static double? Parse(string cell, char mark)
    {
        if (int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int whole))
            return whole;
        if (bool.TryParse(cell, out bool truth))
            return truth ? 1 : 0;
        char other = mark == '.' ? ',' : '.';
        cell = cell.Replace('\u2212', '-');
        if (cell.Contains(other) || cell.AsSpan().ContainsAny(Spacers))
        {
            if (Grouped().Match(cell) is not { Success: true } grouped || grouped.Groups[1].Value[0] == mark)
                return null;
            cell = cell.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal);
        }

        bool isNumber = double.TryParse(cell.Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && !cell.Contains(other) ? value : null;
    }

    public void Observe(string cell, int line)
    {
        int place = cell.AsSpan().LastIndexOfAny('.', ',');
        if (place < 0 || certain[cell[place] == '.' ? 0 : 1] is not null)
            return;
        (double? point, double? comma) = (Parse(cell, '.'), Parse(cell, ','));
        if (point is not null && comma is not null)
            possible[cell[place] == '.' ? 0 : 1] ??= (cell, line);
        else if ((point ?? comma) is not null)
            certain[point is null ? 1 : 0] ??= (cell, line);
    }

    /// <summary>
    /// The decimal mark, once every cell has been observed. Where cells disagree, the earlier wins and the later then fails to parse.
    /// </summary>
    public char Mark()
    {
        if (given is not null || (certain[0] ?? certain[1]) is not null)
            return given ?? (certain[1] is null || certain[0]?.Line <= certain[1]?.Line ? '.' : ',');

        // Semicolons come from locales with a decimal comma, and commas from those with a point.
        char usual = table.Separator == ';' ? ',' : '.';
        return possible[usual == '.' ? 1 : 0] is not var (cell, line) ? usual : throw new DataException(DataFault.Ambiguous, table.Path,
            $"{DataException.Quote(cell)} may be a fraction or a number of thousands. Give --decimal point or --decimal comma.", line);
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([., '\u00A0\u202F\u2019])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?$")]
    private static partial Regex Grouped();
}
