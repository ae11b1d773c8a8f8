using System.Security.Cryptography;
using System.Text;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Compiled networks on disk, by a hash of all that went into them. A damaged or unwritable cache only costs time.</summary>
internal sealed class CodeCache(string folder)
{
    private const int MostEntries = 500;

    /// <summary>The folder that <c>SNNC_CACHE</c> names, or else one in the user's cache.</summary>
    public static CodeCache Default => new(UserCache.Folder("SNNC_CACHE", "code"));

    public byte[] GetOrAdd(string content, Func<byte[]> compile)
    {
        byte[] key = SHA256.HashData(Encoding.UTF8.GetBytes(content));
        string path = Path.Combine(folder, Convert.ToHexStringLower(key) + ".bin");
        if (TryRead(path, key) is { } cached)
            return cached;
        byte[] assembly = compile();
        TryWrite(path, [.. Seal(key, assembly), .. assembly]);
        return assembly;
    }

    // An entry starts with a hash of its key and its bytes, so that neither a cut nor a misplaced file is ever loaded.
    private static byte[] Seal(byte[] key, ReadOnlySpan<byte> assembly) => HMACSHA256.HashData(key, assembly);

    private static byte[]? TryRead(string path, byte[] key)
    {
        try
        {
            const int Sealed = HMACSHA256.HashSizeInBytes;
            byte[] entry = File.Exists(path) ? File.ReadAllBytes(path) : [];
            return entry.Length > Sealed && entry.AsSpan(0, Sealed).SequenceEqual(Seal(key, entry.AsSpan(Sealed))) ? entry[Sealed..] : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void TryWrite(string path, byte[] entry)
    {
        try
        {
            AtomicFile.Write(path, stream => stream.Write(entry));
            FileInfo[] entries = new DirectoryInfo(folder).GetFiles("*.bin*");
            foreach (FileInfo old in entries.OrderByDescending(file => file.LastWriteTimeUtc).Skip(MostEntries))
                old.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The network is compiled again next time.
        }
    }
}
