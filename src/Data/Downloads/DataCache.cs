using System.Formats.Tar;
using System.IO.Compression;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// The folder that named data sets are kept in. A set's own folder appears only once it is complete.
/// A <paramref name="Mirror"/> replaces every address, and holds each file as MIRROR/SET/FILE.
/// </summary>
internal sealed record DataCache(string Root, string? Mirror = null, bool IsOffline = false)
{
    public static DataCache FromEnvironment() => new(
        UserCache.Folder("SNNC_DATA", "data"),
        Mirror: UserCache.Variable("SNNC_DATA_MIRROR"),
        IsOffline: UserCache.Variable("SNNC_OFFLINE") is not (null or "0"));

    /// <summary>The folder of a data set, which is downloaded if neither the cache nor the system has it.</summary>
    public string Locate(NamedSet set, DataOptions options)
    {
        string folder = Path.Combine(Root, set.Name), downloads = folder + ".download", unpacked = Path.Combine(downloads, "unpacked");
        if (new[] { folder, set.SystemFolder }.FirstOrDefault(HasFiles) is { } present)
            return present;
        if (IsOffline)
        {
            throw new DataException(DataFault.Download, set.Name,
                $"the data set is not in {folder}, and SNNC_OFFLINE forbids downloading it. Unpack it there, or pass its folder.");
        }

        Directory.CreateDirectory(Root);
        using FileStream turn = WaitForTurn(folder + ".lock", options);
        if (HasFiles(folder))
            return folder;
        Directory.CreateDirectory(downloads);
        foreach (RemoteFile file in set.Files)
            new Download(Mirrored(set, file), downloads, options).Complete();

        // A run that was stopped may have left half of the files.
        if (Directory.Exists(unpacked))
            Directory.Delete(unpacked, recursive: true);
        Directory.CreateDirectory(unpacked);
        foreach (RemoteFile file in set.Files)
            Unpack(Path.Combine(downloads, file.Name), unpacked);
        if (Directory.Exists(folder))
            Directory.Delete(folder);
        Directory.Move(unpacked, folder);
        Directory.Delete(downloads, recursive: true);
        return folder;
    }

    private RemoteFile Mirrored(NamedSet set, RemoteFile file) =>
        Mirror is null ? file : file with { Addresses = [$"{Mirror.TrimEnd('/')}/{set.Name}/{file.Name}"] };

    private static bool HasFiles(string? folder) => Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();

    /// <summary>The ranks of a job all ask for the same data at once. One downloads it, and the others wait.</summary>
    private static FileStream WaitForTurn(string path, DataOptions options)
    {
        for (bool isFirst = true; ; isFirst = false)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                if (isFirst)
                    options.Note?.Invoke($"waiting for the process that holds {path} to finish its download.");
                Thread.Sleep(200);
            }
        }
    }

    private static void Unpack(string file, string folder)
    {
        if (file.EndsWith(".zip", StringComparison.Ordinal))
            ZipFile.ExtractToDirectory(file, folder, overwriteFiles: true);
        else if (file.EndsWith(".tar.gz", StringComparison.Ordinal))
        {
            using Stream archive = Folders.Open(file);
            TarFile.ExtractToDirectory(archive, folder, overwriteFiles: true);
        }
        else
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
    }
}
