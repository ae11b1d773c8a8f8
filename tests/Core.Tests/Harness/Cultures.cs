using System.Globalization;

namespace SnnCompiler.Core.Tests;

internal static class Cultures
{
    /// <summary>Writes numbers as no compiler reads them.</summary>
    public static CultureInfo Awkward { get; } =
        new("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "\u2212" } };
}
