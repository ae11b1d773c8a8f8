using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace SnnCompiler.Data;

/// <summary>Bytes that any thread can read at any place, without allocating.</summary>
internal abstract class ByteStore
{
    /// <summary>A size for the stack buffers that <see cref="Read"/> is given.</summary>
    public const int ScratchBytes = 16384;

    public abstract long Length { get; }

    /// <summary>
    /// Gives as many bytes as <paramref name="scratch"/> holds: in place if they lie in one piece of memory, else copied into it.
    /// </summary>
    public abstract ReadOnlySpan<byte> Read(long offset, Span<byte> scratch);

    public void CopyTo(long offset, Span<byte> target) => Read(offset, target).CopyTo(target);

    /// <summary>
    /// The next <paramref name="length"/> bytes of a stream, or as many as it has. A large part of a file stays where it is.
    /// </summary>
    public static ByteStore From(Stream stream, long length, long budget)
    {
        if (stream is FileStream file && length > budget)
        {
            SafeFileHandle handle = File.OpenHandle(file.Name, share: FileShare.Read | FileShare.Delete);
            return new FileStore(handle, file.Position, Math.Min(length, file.Length - file.Position));
        }

        var writer = new StoreWriter(budget);
        byte[] buffer = new byte[Math.Min(length, 1 << 16)];
        while (writer.Length < length && stream.Read(buffer, 0, (int)Math.Min(buffer.Length, length - writer.Length)) is > 0 and int count)
            writer.Write(buffer.AsSpan(0, count));
        return writer.Finish();
    }
}

/// <summary>Bytes in memory, in pages so that growing never copies them.</summary>
internal sealed class MemoryStore(byte[][] pages, long length) : ByteStore
{
    public const int PageBytes = 1 << 18;

    public override long Length => length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<byte> Read(long offset, Span<byte> scratch)
    {
        for (int done = 0; done < scratch.Length;)
        {
            int start = (int)((offset + done) % PageBytes), count = Math.Min(scratch.Length - done, PageBytes - start);
            ReadOnlySpan<byte> piece = pages[(offset + done) / PageBytes].AsSpan(start, count);
            if (count == scratch.Length)
                return piece;
            piece.CopyTo(scratch[done..]);
            done += count;
        }

        return scratch;
    }
}

/// <summary>Bytes on disk. They are read, not mapped, so that a file that shrinks gives an error instead of ending the process.</summary>
internal sealed class FileStore(SafeFileHandle file, long start, long length) : ByteStore
{
    public override long Length => length;

    public override ReadOnlySpan<byte> Read(long offset, Span<byte> scratch)
    {
        for (int done = 0, count; done < scratch.Length; done += count)
        {
            count = RandomAccess.Read(file, scratch[done..], start + offset + done);
            if (count == 0)
            {
                throw new DataException(
                    DataFault.Unreadable, null, $"a data file became shorter while it was in use. Leave the data as it is during a run.");
            }
        }

        return scratch;
    }
}
