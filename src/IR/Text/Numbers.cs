using System.Globalization;

namespace SnnCompiler.IR;

/// <summary>Writes numbers as the same text in every culture and on every runtime.</summary>
internal static class Numbers
{
    public static string Format(int value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The shortest text that reads back as the same value.</summary>
    public static string Format(float value)
    {
        if (float.IsNaN(value) || float.IsInfinity(value))
            return float.IsNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
        if (Math.Abs(value) < 1e9f && value == Math.Floor(value))
            return Format((int)value);

        // The "R" format differs between .NET Framework, where a generator may run, and .NET.
        for (int digits = 1; ; digits++)
        {
            string text = ((double)value).ToString($"g{Format(digits)}", CultureInfo.InvariantCulture);
            if (digits == 9 || (TryParse(text, out float parsed) && parsed == value))
                return text;
        }
    }

    public static bool TryParse(string text, out float value) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
}
