using System.Runtime.InteropServices;

namespace SnnCompiler.Runtime;

/// <summary>Hands out zeroed, aligned native memory, and frees it all at once. Pages that are never touched cost nothing.</summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const int CacheLine = 64, HugePage = 2 << 20, AdviseHugePages = 14;

    // Blocks that all start on a page boundary would fight over the same cache sets.
    private const int Stagger = 17 * CacheLine;

    private readonly List<nint> allocations = [];

    ~Arena() => Free();

    /// <param name="count">The number of elements.</param>
    /// <param name="fillsUp">Whether all of it will be used, which makes huge pages free; they spare the kernels most TLB misses.</param>
    public Cursor<T> Allocate<T>(long count, bool fillsUp = true)
        where T : unmanaged
    {
        // A spare cache line lets a kernel store a whole vector at the very end.
        long bytes = checked((count * sizeof(T)) + CacheLine);
        bool huge = fillsUp && bytes >= HugePage / 2 && OperatingSystem.IsLinux();
        long alignment = huge ? HugePage : CacheLine, offset = huge ? allocations.Count % 32 * Stagger : 0;
        long length = (bytes + offset + alignment - 1) / alignment * alignment;
        nint memory = (nint)NativeMemory.AllocZeroed(checked((nuint)(length + alignment)));
        allocations.Add(memory);
        nint aligned = (nint)((memory + alignment - 1) / alignment * alignment);
        if (huge)
            _ = Advise(aligned, (nuint)length, AdviseHugePages);
        return new Cursor<T>((T*)(aligned + offset));
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);

    private void Free()
    {
        foreach (nint memory in allocations)
            NativeMemory.Free((void*)memory);
        allocations.Clear();
    }
}
