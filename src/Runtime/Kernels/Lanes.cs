using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>Moves spikes between bits and AVX-512 masks. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WideLanes
{
    /// <summary>Whether this processor runs the AVX-512 kernels.</summary>
    public static bool IsSupported => Avx512F.IsSupported;

    /// <summary>The mask of the spikes from a bit on, which is a multiple of the vector's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Spikes(Cursor<ulong> bits, nint bit)
    {
        Vector512<int> lanes = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        return Vector512.Equals(Vector512.Create(Unsafe.ReadUnaligned<int>(ref bits.As<byte>()[bit >> 3])) & lanes, lanes).AsSingle();
    }

    /// <summary>Stores a mask as spikes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<float> mask, Cursor<ulong> bits, nint bit) =>
        bits.As<ushort>()[bit >> 4] = (ushort)mask.ExtractMostSignificantBits();

    /// <summary>The mask of the first lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> First(nint count) => Vector512.LessThan(Vector512<int>.Indices, Vector512.Create((int)count)).AsSingle();

    /// <summary>The sum of the lanes. It folds the halves first, where the library would sum each quarter by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector512<float> lanes) => Sum(lanes.GetLower() + lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static float Sum(Vector256<float> lanes) => Vector128.Sum(lanes.GetLower() + lanes.GetUpper());
}

/// <summary>Moves spikes between bits and masks of 4 or 8 lanes, on any processor. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PortableLanes
{
    /// <inheritdoc cref="WideLanes.Spikes"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe Vector<float> Spikes(Cursor<ulong> bits, nint bit)
    {
        Vector<int> lanes = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128).AsVector();
        byte* place = (byte*)bits.Address + (bit >> 3);
        Vector<int> spikes = Portable.Count == 8 ? Vector.AsVectorInt32(Portable.Splat((float*)place)) : new(*place >> ((int)bit & 4));
        return Vector.AsVectorSingle(Vector.Equals(spikes & lanes, lanes));
    }

    /// <inheritdoc cref="WideLanes.Store"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector<float> mask, Cursor<ulong> bits, nint bit)
    {
        ref byte target = ref bits.As<byte>()[bit >> 3];
        int shift = (int)bit & 4;
        target = Vector<float>.Count == 8 ? (byte)mask.AsVector256().ExtractMostSignificantBits()
            : (byte)((target & (0xF0 >> shift)) | ((int)mask.AsVector128().ExtractMostSignificantBits() << shift));
    }

    /// <inheritdoc cref="WideLanes.First"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> First(nint count) =>
        Vector.AsVectorSingle(Vector.LessThan(Vector<int>.Indices, new Vector<int>((int)count)));

    /// <inheritdoc cref="WideLanes.Sum(Vector512{float})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector<float> lanes) => Vector<float>.Count == 8 ? WideLanes.Sum(lanes.AsVector256()) : Vector.Sum(lanes);
}
