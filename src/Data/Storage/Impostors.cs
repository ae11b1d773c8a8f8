using System.Text;

namespace SnnCompiler.Data;

/// <summary>Recognises what people get in place of the file that they meant to fetch.</summary>
internal static class Impostors
{
    /// <summary>The fault of a file that starts with <paramref name="head"/>, if it is a known impostor.</summary>
    public static DataException? Find(string path, ReadOnlySpan<byte> head)
    {
        string text = Encoding.UTF8.GetString(head).TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        string? cause =
            head.IsEmpty ? "the file is empty. Copy, download or save it again."
            : Starts("version https:") || text == "version " ? "the file is a Git LFS pointer, not the data. Run 'git lfs pull'."
            : Starts("<!doc") || Starts("<html") || Starts("<?xml") ? "the file is a web page, not the data. Download it again from its direct link."
            : head is [0x80, >= 2 and <= 5, ..] ? "the file is a Python pickle, which is not read because it can run code. Save it as npz, or get the binary version."
            : null;
        return cause is null ? null : new DataException(DataFault.UnknownFormat, path, $"{cause}");

        bool Starts(string start) => text.StartsWith(start, StringComparison.OrdinalIgnoreCase);
    }

    public static DataException Refuse(string path, ReadOnlySpan<byte> head, string expected, string remedy) =>
        Find(path, head) ?? new DataException(DataFault.UnknownFormat, path, $"the file is not {expected}. {remedy}.");
}
