using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>Lists a dense layer's events frame by frame, or input by input if they are transposed. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class EventRuns
{
    private static readonly Vector128<ushort>[] SetBitsOfByte = TabulateSetBits();

    /// <summary>
    /// Appends a run to <paramref name="list"/> for each frame: the places of the events in its first <paramref name="words"/> words, of
    /// which there are at most 1,024. Frames lie <paramref name="stride"/> words apart. The first run starts at <c>starts[0]</c>, and a
    /// frame's run ends at <c>starts[frame + 1]</c>. It may write 32 entries past the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void List(Cursor<ulong> bits, nint stride, int frames, int words, Cursor<ushort> list, Cursor<int> starts)
    {
        if (Avx512Vbmi2.IsSupported)
            Compress(bits.Address, stride, frames, words, list.Address, starts.Address);
        else
            LookUp(bits, stride, frames, words, list, starts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Compress(ulong* bits, nint stride, nint frames, nint words, ushort* list, int* starts)
    {
        Vector512<ushort> wordLength = Vector512.Create((ushort)64);
        nint length = starts[0];
        for (nint frame = 0; frame < frames; frame++, bits += stride)
        {
            Vector512<ushort> first = Vector512<ushort>.Zero;
            for (nint word = 0; word < words; word++, first += wordLength)
            {
                Vector512<byte> found = Events.SetBits(bits[word]);
                nint count = (nint)ulong.PopCount(bits[word]);
                (Vector512.WidenLower(found) + first).Store(list + length);
                if (count > 32)
                    (Vector512.WidenUpper(found) + first).Store(list + length + 32);
                length += count;
            }

            starts[frame + 1] = (int)length;
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp(Cursor<ulong> bits, nint stride, int frames, int words, Cursor<ushort> list, Cursor<int> starts)
    {
        ref Vector128<ushort> table = ref MemoryMarshal.GetArrayDataReference(SetBitsOfByte);
        ushort* busy = stackalloc ushort[8 * words], entry = list.Address + starts[0];
        for (nint frame = 0; frame < frames; frame++, bits += stride)
        {
            // First the bytes that have events, and then their bits: only the end of a frame is a branch that is hard to predict.
            ushort* end = busy;
            Vector128<ushort> first = Vector128<ushort>.Zero;
            for (nint word = 0; word < words; word++, first += Vector128.Create((ushort)8))
            {
                uint empty = Vector128.Equals(Vector128.CreateScalar(bits[word]).AsByte(), default).ExtractMostSignificantBits();
                end = Append(ref table, empty ^ 0xFFFF, first, end);
            }

            for (ushort* place = busy; place < end; place++)
                entry = Append(ref table, bits.As<byte>()[*place], Vector128.Create(*place) << 3, entry);
            starts[frame + 1] = (int)(entry - list.Address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ushort* Append(ref Vector128<ushort> table, uint eightBits, Vector128<ushort> first, ushort* end)
    {
        (Unsafe.Add(ref table, eightBits) + first).Store(end);
        return end + (uint)BitOperations.PopCount(eightBits);
    }

    private static Vector128<ushort>[] TabulateSetBits()
    {
        var table = new Vector128<ushort>[256];
        Span<ushort> places = MemoryMarshal.Cast<Vector128<ushort>, ushort>(table.AsSpan());
        for (int value = 0; value < table.Length; value++)
        {
            for (int rest = value, entry = 8 * value; rest != 0; rest &= rest - 1)
                places[entry++] = (ushort)BitOperations.TrailingZeroCount(rest);
        }

        return table;
    }
}
