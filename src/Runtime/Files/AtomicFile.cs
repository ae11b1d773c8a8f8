using System.Text;

namespace SnnCompiler.Runtime;

/// <summary>Writes a file so that a crash or a full disk leaves either the old content or all of the new.</summary>
internal static class AtomicFile
{
    private const string Suffix = ".partial";

    /// <param name="path">The file, whose folder is made if need be.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="backup">Where to move the old content, instead of dropping it.</param>
    public static void Write(string path, Action<Stream> write, string? backup = null)
    {
        path = Path.GetFullPath(path);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string partial = $"{path}.{Guid.NewGuid().ToString("N")[..8]}{Suffix}";
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (backup is not null && File.Exists(path))
                File.Move(path, backup, overwrite: true);
            File.Move(partial, path, overwrite: true);
        }
        catch (ArgumentOutOfRangeException e) when (e.ParamName == "value")
        {
            // This is how .NET reports a quota on the size of files.
            throw new IOException($"The file system allows no file as large as '{path}'.", e);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public static void WriteAllText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Deletes what killed writers left behind, in a folder that nobody else is writing to.</summary>
    public static void Sweep(string folder)
    {
        foreach (string partial in Directory.EnumerateFiles(folder, $"*.????????{Suffix}"))
            File.Delete(partial);
    }
}
