using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>One worker's part of a kernel. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void Job(Worker worker);

/// <summary>One of the threads that run a kernel together. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Worker
{
    internal Worker(int index, int count) => (Index, Count) = (index, count);

    /// <summary>The worker's number, from 0.</summary>
    public int Index { get; }

    /// <summary>The number of workers on this kernel.</summary>
    public int Count { get; }

    /// <summary>This worker's part of some items of a size. The split is fixed, so that sums come out the same in every run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int End) Share(int items, int size = 1) =>
        ((int)((long)items * Index / Count) * size, (int)((long)items * (Index + 1) / Count) * size);
}
