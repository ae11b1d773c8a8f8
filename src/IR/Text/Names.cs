using System.Globalization;
using System.Text;

namespace SnnCompiler.IR;

/// <summary>Which names can stand bare in text, and how the others are quoted.</summary>
internal static class Names
{
    public static bool IsLetter(char c) => c is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '_';

    public static bool IsDigit(char c) => c is >= '0' and <= '9';

    public static bool IsWordPart(char c) => IsLetter(c) || IsDigit(c) || c == '.';

    public static bool IsVariable(string name) =>
        name.Length > 0 && IsLetter(name[0]) && name.All(c => IsLetter(c) || IsDigit(c)) && name is not ("inf" or "nan");

    /// <summary>The name of a value in IR text.</summary>
    public static string Value(string name) => $"%{(name.Length > 0 && name.All(IsWordPart) ? name : Quote(name))}";

    /// <summary>A string literal in printable ASCII, valid in both IR text and C#.</summary>
    public static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char c in text)
        {
            if (c is '"' or '\\')
                quoted.Append('\\').Append(c);
            else if (c is < ' ' or > '~')
                quoted.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture));
            else
                quoted.Append(c);
        }

        return quoted.Append('"').ToString();
    }
}
