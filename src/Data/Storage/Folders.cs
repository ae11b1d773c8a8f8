using System.IO.Compression;

namespace SnnCompiler.Data;

/// <summary>Lists and opens files as people leave them: among system files, in any case, and compressed or not.</summary>
internal static class Folders
{
    private static readonly string[] SystemNames =
        ["Thumbs.db", "desktop.ini", "__MACOSX", "__pycache__", "$RECYCLE.BIN", "@eaDir", "Icon\r"];

    /// <summary>The files of a folder in ordinal order. Of a file and its gzip twin, only the first is listed.</summary>
    public static string[] Files(string folder) => [.. Visible(Directory.EnumerateFiles(folder)).DistinctBy(WithoutGzip)];

    public static string[] Subfolders(string folder) => Visible(Directory.EnumerateDirectories(folder));

    public static bool IsStray(string name) =>
        name.StartsWith('.') || name.StartsWith("~$", StringComparison.Ordinal)
        || SystemNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>A file's name in lower case, without a final ".gz".</summary>
    public static string PlainName(string path) =>
        WithoutGzip(Path.GetFileName(Path.TrimEndingDirectorySeparator(path))).ToLowerInvariant();

    public static string Extension(string path) => Path.GetExtension(PlainName(path));

    /// <summary>The file of that name, in any case, that lies in the same folder as <paramref name="file"/>.</summary>
    public static string? Beside(string file, string name)
    {
        string folder = Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".", exact = Path.Combine(folder, name);
        return File.Exists(exact) ? exact : Files(folder).FirstOrDefault(other => other.Equals(exact, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Opens a file, and unpacks it if it holds gzip, whatever its name.</summary>
    public static Stream Open(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        Span<byte> start = stackalloc byte[3];
        bool isGzip = RandomAccess.Read(file.SafeFileHandle, start, 0) == 3 && start is [0x1F, 0x8B, 8];
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    /// <summary>The first bytes of a file, unpacked.</summary>
    public static byte[] Head(string path, int count) => DataException.Guard(path, () =>
    {
        using Stream stream = Open(path);
        byte[] head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    });

    private static string WithoutGzip(string name) => name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;

    private static string[] Visible(IEnumerable<string> paths) =>
        [.. paths.Where(path => !IsStray(Path.GetFileName(path))).Order(StringComparer.Ordinal)];
}
