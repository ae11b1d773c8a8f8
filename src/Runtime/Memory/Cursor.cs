using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// A place in an engine's memory. It is a pointer that a project without unsafe code can use, and access is not checked.
/// For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct Cursor<T>
    where T : unmanaged
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Cursor(T* address) => Address = address;

    internal T* Address { get; }

    /// <summary>An element from here on.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Address[index];
    }

    /// <summary>The place some elements further on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Cursor<T> operator +(Cursor<T> place, nint elements) => new(place.Address + elements);

    /// <summary>The elements from here on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Take(int count) => new(Address, count);

    /// <summary>The same place, holding another type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cursor<TOther> As<TOther>()
        where TOther : unmanaged => new((TOther*)Address);
}

/// <summary>Memory of which each worker has its own. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct PerWorker<T>
    where T : unmanaged
{
    private readonly Cursor<T> start;
    private readonly nint stride;

    internal PerWorker(Cursor<T> start, nint stride) => (this.start, this.stride) = (start, stride);

    /// <summary>The memory of the worker with this index.</summary>
    public Cursor<T> this[int worker]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => start + (worker * stride);
    }
}
