using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// Orders events by input, for the backward pass. Events come as rows of bits, and row r starts at the bit <c>rows[r]</c>. For generated
/// code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static unsafe class EventOrder
{
    /// <summary>
    /// For each input from <paramref name="first"/>, a multiple of 64, to before <paramref name="end"/>, lists the rows with an event.
    /// They end at <c>runs[input + 1]</c>, where the next input's start. Returns the list's length. <paramref name="columns"/> is room
    /// for 512 words more than there are rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Sort(
        Cursor<ulong> bits, Cursor<nint> rows, int count, int first, int end, Cursor<ulong> columns, Cursor<int> list, Cursor<int> runs)
    {
        int length = runs[first] = 0;
        int words = (count + 63) / 64, lanes = Vector<ulong>.Count;
        for (int input = first; input < end; input++)
        {
            if (input % 64 == 0)
                TransposeWord(bits + (input / 64), rows, count, columns);
            Cursor<ulong> column = columns + ((input & 63) * lanes);
            for (nint word = 0; word < words; word++)
                length = Events.Append(column[((word & -lanes) * 64) + (word & (lanes - 1))], (int)word * 64, 1, list, length);
            runs[input + 1] = length;
        }

        return length;
    }

    /// <summary>
    /// Undoes <see cref="Sort"/>, when called for each row in turn: writes the row's <paramref name="sorted"/> values at its events, and
    /// zeros between them. It uses up <paramref name="runs"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Cursor<ulong> bits, int first, int end, Cursor<float> sorted, Cursor<int> runs, Cursor<float> row)
    {
        (row + first).Take(end - first).Clear();
        for (nint start = first; start < end; start += 64)
        {
            for (ulong rest = bits[start >> 6]; rest != 0; rest &= rest - 1)
            {
                nint input = start + (nint)ulong.TrailingZeroCount(rest);
                row[input] = sorted[runs[input]++];
            }
        }
    }

    /// <summary>
    /// Gives each of the first <paramref name="width"/> inputs a bit for each of <paramref name="count"/> rows, in whole words. The rows
    /// here lie <paramref name="stride"/> words apart.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(Cursor<ulong> bits, nint stride, int count, int width, Cursor<ulong> byInput)
    {
        Vector<ulong>* squares = stackalloc Vector<ulong>[64];
        nint words = (count + 63) / 64;
        for (int start = 0; start < count; start += 64)
        {
            for (int input = 0; input < width; input += 64)
            {
                int word = input / 64, lane = word % Vector<ulong>.Count;
                if (lane == 0)
                    LoadSquares(bits.Address + (start * stride) + word, stride, count - start, squares);
                Spread((ulong*)squares + lane, Math.Min(64, width - input), byInput.Address + (input * words) + (start / 64), words);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LoadSquares(ulong* row, nint stride, int rows, Vector<ulong>* squares)
    {
        for (nint i = 0; i < 64; i++, row += stride)
        {
            squares[i] = i < rows ? Vector.Load(row) : Vector<ulong>.Zero;
            Moves.PrefetchFar(new Cursor<float>((float*)(row + (64 * stride))));
        }

        TransposeSquares(squares);
    }

    // Inlined, its counters would be spilled.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Spread(ulong* column, nint count, ulong* target, nint stride)
    {
        for (ulong* end = column + (count * Vector<ulong>.Count); column < end; column += Vector<ulong>.Count, target += stride)
            *target = *column;
    }

    /// <summary>Gives each of 64 inputs a bit for each row: a vector for each input, and then the same for the next rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeWord(Cursor<ulong> bits, Cursor<nint> rows, int count, Cursor<ulong> columns)
    {
        int lanes = Vector<ulong>.Count;
        for (int start = 0; start < count; start += lanes * 64)
        {
            ulong* block = columns.Address + start;
            if (count - start < lanes * 64)
                new Span<ulong>(block, lanes * 64).Clear();
            for (int lane = 0; lane < lanes; lane++)
            {
                ulong* target = block + lane;
                nint* row = rows.Address + start + (lane * 64), last = rows.Address + Math.Min(count, start + (lane * 64) + 64);
                for (; row < last; row++, target += lanes)
                    *target = Events.Word(bits, *row);
            }

            TransposeSquares((Vector<ulong>*)block);
        }
    }

    /// <summary>Each lane holds a 64 x 64 square of bits, whose halves, quarters and so on swap places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeSquares(Vector<ulong>* block)
    {
        SwapQuarters(block, 32, 0x00000000FFFFFFFF, 0x0000FFFF0000FFFF);
        SwapQuarters(block, 8, 0x00FF00FF00FF00FF, 0x0F0F0F0F0F0F0F0F);
        SwapQuarters(block, 2, 0x3333333333333333, 0x5555555555555555);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SwapQuarters(Vector<ulong>* block, int span, ulong outer, ulong inner)
    {
        int half = span / 2;
        for (int i = 0; i < 64; i = (i + span + half + 1) & ~(span + half))
        {
            Vector<ulong> a = block[i], b = block[i + half], c = block[i + span], d = block[i + span + half];
            Vector<ulong> ac = ((a >>> span) ^ c) & new Vector<ulong>(outer), bd = ((b >>> span) ^ d) & new Vector<ulong>(outer);
            (a, b, c, d) = (a ^ (ac << span), b ^ (bd << span), c ^ ac, d ^ bd);
            Vector<ulong> ab = ((a >>> half) ^ b) & new Vector<ulong>(inner), cd = ((c >>> half) ^ d) & new Vector<ulong>(inner);
            (block[i], block[i + half]) = (a ^ (ab << half), b ^ ab);
            (block[i + span], block[i + span + half]) = (c ^ (cd << half), d ^ cd);
        }
    }
}
