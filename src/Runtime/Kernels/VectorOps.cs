using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>Lets a routine be written once for both vector types. The JIT compiles a copy for each, with no calls left in it.</summary>
internal unsafe interface IVectorSums<T>
{
    static abstract int Count { get; }

    static abstract T Load(float* source);

    static abstract void Store(T value, float* target);

    static abstract T Add(T a, T b);
}

internal unsafe interface IVectorOps<T> : IVectorSums<T>
{
    static abstract T Splat(float* source);

    static abstract T MultiplyAdd(T a, T b, T addend);
}

internal readonly unsafe struct Wide : IVectorOps<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Splat(float* source) => Vector512.Create(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Load(float* source) => Vector512.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<float> value, float* target) => value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Add(Vector512<float> a, Vector512<float> b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> addend) =>
        Vector512.MultiplyAddEstimate(a, b, addend);
}

internal readonly unsafe struct Portable : IVectorOps<Vector<float>>
{
    public static int Count => Vector<float>.Count;

    // Vector.Create loads and then shuffles, and the shuffle takes a slot from the multiply-adds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Splat(float* source) =>
        Avx.IsSupported && Count == 8 ? Avx.BroadcastScalarToVector256(source).AsVector() : Vector.Create(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Load(float* source) => Vector.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<float> value, float* target) => value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Add(Vector<float> a, Vector<float> b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> addend) =>
        Vector.MultiplyAddEstimate(a, b, addend);
}

/// <summary>Two portable vectors as one, for routines that spend more on finding a vector than on adding it.</summary>
internal readonly unsafe struct Pair(Vector<float> low, Vector<float> high) : IVectorSums<Pair>
{
    private readonly Vector<float> low = low, high = high;

    public static int Count => 2 * Portable.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair Load(float* source) => *(Pair*)source;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Pair value, float* target) => *(Pair*)target = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair Add(Pair a, Pair b) => new(a.low + b.low, a.high + b.high);
}
