using System.Globalization;

namespace SnnCompiler.Data;

/// <summary>The kinds of fault in a user's data.</summary>
internal enum DataFault
{
    NotFound,
    UnknownFormat,
    Damaged,
    Incomplete,
    Ambiguous,
    BadValue,
    OverLimit,
    BadSetting,
    Download,
    Unreadable,
}

/// <summary>A fault in a user's data. The message states the cause, and then the remedy.</summary>
internal sealed class DataException(DataFault fault, string? path, FormattableString message, int line = 0)
    : Exception(message.ToString(CultureInfo.InvariantCulture))
{
    public DataFault Fault => fault;

    public string? Path => path;

    /// <summary>Counts from 1, and is 0 where the file has no lines.</summary>
    public int Line => line;

    public static DataException Damaged(string path, FormattableString cause) =>
        new(DataFault.Damaged, path, $"{FormattableString.Invariant(cause)}. Copy, download or save the file again.");

    /// <summary>
    /// Runs a reader, and turns the failures of the file system and of decompression into faults of <paramref name="path"/>.
    /// </summary>
    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw Damaged(path, $"the file is cut short or damaged ({error.Message.TrimEnd('.')})");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new DataException(
                DataFault.Unreadable, path, $"{error.Message.TrimEnd('.')}. Check the path, its permissions and the free disk space.");
        }
    }

    /// <summary>A piece of a user's file, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        string start = string.Concat(text[..Math.Min(text.Length, Longest)].ToArray().Select(c => char.IsControl(c) ? '?' : c));
        return text.Length > Longest ? $"'{start}...'" : $"'{start}'";
    }
}
