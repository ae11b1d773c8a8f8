using System.Globalization;
using System.Text;

namespace SnnCompiler.IR;

/// <summary>Reads the tokens of IR text. White space, line ends included, and comments from '#' on only separate them.</summary>
internal sealed class Scanner(string text)
{
    private int position = text.StartsWith("\uFEFF", StringComparison.Ordinal) ? 1 : 0;

    public bool AtEnd => Peek() == '\0' && position == text.Length;

    /// <summary>Where the next token starts, for a later <see cref="Expected"/> to point at.</summary>
    public int Mark()
    {
        Peek();
        return position;
    }

    /// <summary>The first character of the next token.</summary>
    public char Peek()
    {
        for (bool inComment = false; position < text.Length; position++)
        {
            inComment = text[position] == '#' || (inComment && text[position] != '\n');
            if (!inComment && !char.IsWhiteSpace(text[position]))
                break;
        }

        return At(position);
    }

    /// <summary>Skips a symbol or a whole word, if it comes next.</summary>
    public bool Accept(string token)
    {
        int start = Mark();
        bool startsLongerWord = Names.IsLetter(token[0]) && Names.IsWordPart(At(start + token.Length));
        if (startsLongerWord || string.CompareOrdinal(text, start, token, 0, token.Length) != 0)
            return false;
        position += token.Length;
        return true;
    }

    public void Expect(string token)
    {
        if (!Accept(token))
            throw Expected($"'{token}'");
    }

    public string Word() => Names.IsLetter(Peek()) ? While(Names.IsWordPart) : throw Expected("a name");

    public T Keyword<T>()
        where T : struct, Enum
    {
        int start = Mark();
        return Keywords.Parse<T>(While(Names.IsWordPart))
            ?? throw Expected(string.Join(" or ", Keywords.Values<T>().Select(value => Keywords.Of(value))), start);
    }

    public string Value()
    {
        Expect("%");
        return At(position) == '"' ? String()
            : Names.IsWordPart(At(position)) ? While(Names.IsWordPart)
            : throw Expected("a name after '%'");
    }

    public string String()
    {
        Expect("\"");
        var value = new StringBuilder();
        for (; At(position) != '"'; position++)
        {
            if (position == text.Length || text[position] == '\n')
                throw Expected("a closing '\"'", position);
            if (text[position] != '\\')
                value.Append(text[position]);
            else if (At(++position) is '"' or '\\')
                value.Append(text[position]);
            else
                value.Append(CodeUnit());
        }

        position++;
        return value.ToString();
    }

    public int Integer()
    {
        int start = Mark();
        string digits = While(c => Names.IsDigit(c) || c == '-');
        return int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
            ? value : throw Expected("a whole number that fits in 32 bits", start);
    }

    /// <summary>A whole number exactly, and any other in single precision.</summary>
    public double Number()
    {
        int start = Mark(), sign = Accept("-") ? -1 : 1;
        if (Accept("inf"))
            return sign * float.PositiveInfinity;
        if (Accept("nan"))
            return float.NaN;
        string digits = While(c => Names.IsDigit(c) || c is '.' or 'e' || (c is '+' or '-' && text[position - 1] == 'e'));
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int whole) ? sign * whole
            : Numbers.TryParse(digits, out float value) ? sign * (double)value : throw Expected("a number", start);
    }

    /// <summary>One or more items with commas between them.</summary>
    public List<T> Separated<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (Accept(","))
            items.Add(item());
        return items;
    }

    public List<T> Bracketed<T>(string open, Func<T> item, string close)
    {
        Expect(open);
        List<T> items = Separated(item);
        Expect(close);
        return items;
    }

    public CompileException Expected(string what, int? mark = null)
    {
        int start = mark ?? Mark();
        string ahead = string.Concat(text.Skip(start).Take(20).TakeWhile(c => c is not ('\n' or '\r')));
        string found = start >= text.Length ? "the end of the text" : Names.Quote(ahead);
        return Catalog.BadSyntax.With(what, found).At(PlaceOf(start)).ToException();
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private Place PlaceOf(int mark) =>
        new(null, text.Take(mark).Count(c => c == '\n') + 1, mark == 0 ? 1 : mark - text.LastIndexOf('\n', mark - 1));

    private char CodeUnit()
    {
        string digits = At(position) == 'u' && position + 4 < text.Length ? text.Substring(position + 1, 4) : "";
        if (!ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ushort unit))
            throw Expected("an escape such as \\u00e9", position - 1);
        position += 4;
        return (char)unit;
    }

    private string While(Func<char, bool> belongs)
    {
        int start = Mark();
        while (position < text.Length && belongs(text[position]))
            position++;
        return text[start..position];
    }
}
