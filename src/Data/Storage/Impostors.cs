using System.Text;

namespace SnnCompiler.Data;

/// <summary>Recognises what people get in place of the file that they meant to fetch.</summary>
internal static class Impostors
{
    /// <summary>Throws if the file is a known impostor.</summary>
    public static void Check(string path)
    {
        byte[] head = Folders.Head(path, 64);
        string text = Encoding.UTF8.GetString(head).TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        string? cause =
            head.Length == 0 ? "the file is empty. Copy, download or save it again."
            : Starts("version https:") ? "the file is a Git LFS pointer, not the data. Run 'git lfs pull'."
            : Starts("<!doc") || Starts("<html") || Starts("<?xml") ? "the file is a web page, not the data. Download it from its direct link."
            : head is [0x80, >= 2 and <= 5, ..] ? "the file is a Python pickle, which could run code. Save it as npz, or get the binary version."
            : null;
        if (cause is not null)
            throw new DataException(DataFault.UnknownFormat, path, $"{cause}");

        bool Starts(string start) => text.StartsWith(start, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Throws what is wrong with a file if it is an impostor, and else gives <paramref name="fault"/> back.</summary>
    public static DataException Or(DataException fault)
    {
        if (File.Exists(fault.Path))
            Check(fault.Path);
        return fault;
    }

    public static DataException Refuse(string path, string expected, string remedy) =>
        Or(new DataException(DataFault.UnknownFormat, path, $"the file is not {expected}. {remedy}."));
}
