using System.Text;

namespace SnnCompiler.Data;

/// <summary>What people get in place of the file that they meant to fetch.</summary>
internal enum Impostor
{
    None,
    Empty,
    LfsPointer,
    WebPage,
    Pickle,
}

/// <summary>Recognises an <see cref="Impostor"/>, and says so in place of a reader's own fault.</summary>
internal static class Impostors
{
    /// <summary>What the first bytes of a file give away.</summary>
    public static Impostor Of(byte[] head)
    {
        string text = Encoding.UTF8.GetString(head).TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        return head.Length == 0 ? Impostor.Empty
            : Starts("version https:") ? Impostor.LfsPointer
            : Starts("<!doc") || Starts("<html") || Starts("<?xml") ? Impostor.WebPage
            : head is [0x80, >= 2 and <= 5, ..] ? Impostor.Pickle
            : Impostor.None;

        bool Starts(string start) => text.StartsWith(start, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Throws if a file of data is an impostor.</summary>
    public static void Check(string path)
    {
        string? cause = Of(Folders.Head(path, 64)) switch
        {
            Impostor.Empty => "the file is empty. Copy, download or save it again.",
            Impostor.LfsPointer => "the file is a Git LFS pointer, not the data. Run 'git lfs pull'.",
            Impostor.WebPage => "the file is a web page, not the data. Download it from its direct link.",
            Impostor.Pickle => "the file is a Python pickle, which could run code. Save it as npz, or get the binary version.",
            _ => null,
        };
        if (cause is not null)
            throw new DataException(DataFault.UnknownFormat, path, $"{cause}");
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
