using Microsoft.Win32.SafeHandles;

namespace SnnCompiler.Data;

/// <summary>Collects bytes in memory, and moves them to a temporary file once they pass <paramref name="budget"/>.</summary>
internal sealed class StoreWriter(long budget)
{
    private const int PageBytes = MemoryStore.PageBytes;

    private readonly List<byte[]> pages = [];
    private SafeFileHandle? file;
    private long written;

    public long Length { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int start = (int)(Length % PageBytes), count = Math.Min(bytes.Length, PageBytes - start);
            if (start == 0)
                StartPage();
            bytes[..count].CopyTo(pages[^1].AsSpan(start));
            bytes = bytes[count..];
            Length += count;
        }
    }

    public ByteStore Finish()
    {
        if (Length <= budget)
            return new MemoryStore([.. pages], Length);
        return new FileStore(Spill(), 0, Length);
    }

    private static SafeFileHandle CreateNamelessFile()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);

        // The open handle keeps the bytes, and not even a killed process leaves them behind.
        File.Delete(path);
        return handle;
    }

    private void StartPage()
    {
        byte[] page = Length > budget ? pages[0] : GC.AllocateUninitializedArray<byte>(PageBytes);
        if (Length > budget)
            Spill();
        pages.Add(page);
    }

    private SafeFileHandle Spill()
    {
        file ??= CreateNamelessFile();
        foreach (byte[] page in pages)
        {
            int count = (int)Math.Min(PageBytes, Length - written);
            RandomAccess.Write(file, page.AsSpan(0, count), written);
            written += count;
        }

        pages.Clear();
        return file;
    }
}
