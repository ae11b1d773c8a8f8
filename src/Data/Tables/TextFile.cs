using System.Text;

namespace SnnCompiler.Data;

/// <summary>The one place that decodes text: UTF-8, UTF-16 and UTF-32 by their marks, or the code page that the user names.</summary>
internal static class TextFile
{
    /// <summary>What bytes that are not in the encoding turn into. They matter only in text that is used.</summary>
    public const char Undecoded = '\uFFFD';

    public static bool IsText(byte[] head) =>
        head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..]
        || UnmarkedUtf16(head) is not null || !head.Contains((byte)0);

    public static StreamReader Open(string path, DataOptions options)
    {
        byte[] head = Folders.Head(path, 512);
        Impostors.Check(path);
        if (!IsText(head))
            throw new DataException(DataFault.UnknownFormat, path, $"the file is not text. If it is a spreadsheet, save it as CSV.");
        Encoding encoding = options.TextEncoding is { } name ? Named(name) : UnmarkedUtf16(head) ?? Encoding.UTF8;
        return new StreamReader(Folders.Open(path), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    /// <summary>The trimmed lines of a short list, without the empty ones.</summary>
    public static string[] Lines(string path, DataOptions options) => DataException.Guard(path, () =>
    {
        using StreamReader reader = Open(path, options);
        char[] text = new char[DataLimits.HeaderBytes + 1];
        int length = reader.ReadBlock(text);
        DataLimits.Check(path, "the list's length in characters", length, DataLimits.HeaderBytes);
        return new string(text, 0, length).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    });

    /// <summary>A table is mostly ASCII, so in UTF-16 most of every other byte is zero.</summary>
    private static Encoding? UnmarkedUtf16(byte[] head)
    {
        int even = head.Where((value, i) => value == 0 && i % 2 == 0).Count(), odd = head.Count(value => value == 0) - even;
        bool Dominate(int zeros, int others) => zeros > head.Length / 4 && others < zeros / 8;
        return Dominate(odd, even) ? Encoding.Unicode : Dominate(even, odd) ? Encoding.BigEndianUnicode : null;
    }

    private static Encoding Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new DataException(DataFault.BadSetting, null,
                $"{DataException.Quote(name)} is not a text encoding. Give --text-encoding a name such as windows-1252 or shift_jis.");
        }
    }
}
