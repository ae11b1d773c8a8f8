using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>Aligned memory that lives as long as its engine. Access is not checked. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct Block<T>
    where T : unmanaged
{
    private readonly T* start;

    internal Block(T* start, long length)
    {
        this.start = start;
        Length = length;
    }

    /// <summary>All of the block.</summary>
    public Span<T> Span => new(start, checked((int)Length));

    internal long Length { get; }

    /// <summary>An element.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref start[index];
    }

    /// <summary>A part of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Part(nint offset, int length) => new(start + offset, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Block<T> Slice(long offset, long length) => new(start + offset, length);

    internal Block<TOther> As<TOther>()
        where TOther : unmanaged => new((TOther*)start, Length * sizeof(T) / sizeof(TOther));
}
