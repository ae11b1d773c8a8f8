using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SnnCompiler.Runtime;

/// <summary>
/// Products with <paramref name="frames"/> rows of spikes, <paramref name="stride"/> words apart, by the method of the Four Russians.
/// Four inputs have 16 patterns of spikes, so one entry of a table does the work of four multiply-adds, at any spike rate and with no
/// branch. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct SpikeProducts(Cursor<ulong> spikes, nint stride, int frames)
{
    // The tables for a word's 16 groups of four inputs, with room to start them on a cache line.
    private const int Entries = 16 * 16, TableFloats = (Entries + 1) * 16;

    /// <summary>
    /// result[frame, ..] = bias + the rows of weights whose inputs spiked, for the inputs from <paramref name="first"/>, a multiple of 64,
    /// to before <paramref name="end"/>, a multiple of 16.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(
        int first, int end, Cursor<float> weights, nint pitch, Cursor<float> bias, Cursor<float> result, nint resultRow, int columns)
    {
        float* room = stackalloc float[TableFloats], table = Aligned(room);
        for (int frame = 0; frame < frames; frame++)
            bias.Take(columns).CopyTo((result + (frame * resultRow)).Take(columns));
        for (int input = first; input < end; input += 64)
        {
            float* rows = weights.Address + (input * pitch);
            int groups = Math.Min(64, end - input) / 4;
            for (int column = 0; WideLanes.IsSupported && column < columns; column += Wide.Count)
                LookUp<Wide, Vector512<float>>(input / 64, groups, table, rows + column, pitch, result.Address + column, resultRow);
            for (int column = 0; !WideLanes.IsSupported && column < columns; column += Pair.Count)
                LookUp<Pair, Pair>(input / 64, groups, table, rows + column, pitch, result.Address + column, resultRow);
        }
    }

    /// <summary>
    /// gradient[input - first, ..] = the rows of <paramref name="d"/> in whose frames the input spiked, for inputs as in
    /// <see cref="Forward"/>.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WeightGrad(int first, int end, Cursor<float> d, nint dRow, Cursor<float> gradient, nint pitch, int columns)
    {
        float* room = stackalloc float[TableFloats], table = Aligned(room);
        for (int input = first; input < end; input += 64)
        {
            float* rows = gradient.Address + ((input - first) * pitch);
            int groups = Math.Min(64, end - input) / 4;
            for (int column = 0; WideLanes.IsSupported && column < columns; column += Wide.Count)
                Collect<Wide, Vector512<float>>(input / 64, groups, table, d.Address + column, dRow, rows + column, pitch);
            for (int column = 0; !WideLanes.IsSupported && column < columns; column += Pair.Count)
                Collect<Pair, Pair>(input / 64, groups, table, d.Address + column, dRow, rows + column, pitch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float* Aligned(float* place) => (float*)(((nint)place + 63) & -64);

    /// <summary>Fills the tables with the sum of the weights of each pattern, and adds the entries that each frame picks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void LookUp<TOps, T>(int word, int groups, float* room, float* weights, nint pitch, float* result, nint resultRow)
        where TOps : IVectorSums<T>
        where T : unmanaged
    {
        T* table = (T*)room, entry = table;
        for (int group = 0; group < groups; group++, weights += 4 * pitch, entry += 16)
        {
            T a = TOps.Load(weights), b = TOps.Load(weights + pitch), ab = TOps.Add(a, b);
            T c = TOps.Load(weights + (2 * pitch)), d = TOps.Load(weights + (3 * pitch)), cd = TOps.Add(c, d);
            (entry[0], entry[1], entry[2], entry[3]) = (default, a, b, ab);
            (entry[4], entry[5], entry[6], entry[7]) = (c, TOps.Add(a, c), TOps.Add(b, c), TOps.Add(ab, c));
            (entry[8], entry[9], entry[10], entry[11]) = (d, TOps.Add(a, d), TOps.Add(b, d), TOps.Add(ab, d));
            (entry[12], entry[13], entry[14], entry[15]) = (cd, TOps.Add(a, cd), TOps.Add(b, cd), TOps.Add(ab, cd));
        }

        nint step = stride;
        T* beyond = entry;
        for (ulong* row = spikes.Address + word, last = row + (frames * step); row < last; row += step, result += resultRow)
        {
            T sum = TOps.Load(result);
            ulong bits = *row;
            for (entry = table; entry < beyond; entry += 64, bits >>= 16)
            {
                T low = TOps.Add(*Pick(entry, bits, 0), *Pick(entry, bits, 1));
                sum = TOps.Add(sum, TOps.Add(low, TOps.Add(*Pick(entry, bits, 2), *Pick(entry, bits, 3))));
            }

            TOps.Store(sum, result);
        }
    }

    /// <summary>Adds each frame's gradient to the entries that it picks, and gives each input the sum of its patterns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Collect<TOps, T>(int word, int groups, float* room, float* d, nint dRow, float* gradient, nint pitch)
        where TOps : IVectorSums<T>
        where T : unmanaged
    {
        T* table = (T*)room, beyond = table + (16 * groups), entry;
        for (entry = table; entry < beyond; entry += 4)
            (entry[0], entry[1], entry[2], entry[3]) = (default, default, default, default);

        nint step = stride;
        for (ulong* row = spikes.Address + word, last = row + (frames * step); row < last; row += step, d += dRow)
        {
            T term = TOps.Load(d);
            ulong bits = *row;
            for (entry = table; entry < beyond; entry += 64, bits >>= 16)
            {
                T* p = Pick(entry, bits, 0), q = Pick(entry, bits, 1), r = Pick(entry, bits, 2), s = Pick(entry, bits, 3);
                (*p, *q, *r, *s) = (TOps.Add(term, *p), TOps.Add(term, *q), TOps.Add(term, *r), TOps.Add(term, *s));
            }
        }

        for (entry = table; entry < beyond; entry += 16, gradient += 4 * pitch)
        {
            // The patterns form a square: the first two inputs choose the column, and the other two the row.
            T a = Sum<TOps, T>(entry + 1, 4), b = Sum<TOps, T>(entry + 2, 4), ab = Sum<TOps, T>(entry + 3, 4);
            T c = Sum<TOps, T>(entry + 4, 1), e = Sum<TOps, T>(entry + 8, 1), ce = Sum<TOps, T>(entry + 12, 1);
            TOps.Store(TOps.Add(a, ab), gradient);
            TOps.Store(TOps.Add(b, ab), gradient + pitch);
            TOps.Store(TOps.Add(c, ce), gradient + (2 * pitch));
            TOps.Store(TOps.Add(e, ce), gradient + (3 * pitch));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Pick<T>(T* tables, ulong bits, int group)
        where T : unmanaged => tables + ((bits >> (4 * group)) & 15) + (16 * group);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sum<TOps, T>(T* four, int step)
        where TOps : IVectorSums<T>
        where T : unmanaged => TOps.Add(TOps.Add(four[0], four[step]), TOps.Add(four[2 * step], four[3 * step]));
}
