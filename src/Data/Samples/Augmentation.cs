using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// Moves a sample by up to <paramref name="maxShift"/> pixels along both axes, mirrors half of the samples if <paramref name="flip"/>, and
/// blanks a rectangle in the share <paramref name="erase"/> of them. All channels and steps change alike, and zeros fill the gaps.
/// </summary>
internal sealed class Augmentation(IReadOnlyList<int> shape, bool flip, int maxShift, float erase = 0) : IAugmentation
{
    private readonly int width = shape[^1], height = shape.Count > 1 ? shape[^2] : 1;
    private readonly int wordsPerStep = Batch.WordsPerStep((int)DataLimits.Product(shape));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> sample, ulong seed)
    {
        Change change = Draw(seed);
        int right = change.Right, distance = (change.Down * width) + right;
        for (int start = 0; start < sample.Length; start += width * height)
        {
            // One move of the whole plane shifts it both ways. What wraps round the sides is cleared row by row.
            Span<float> plane = sample.Slice(start, width * height);
            plane[Math.Max(-distance, 0)..^Math.Max(distance, 0)].CopyTo(plane[Math.Max(distance, 0)..]);
            (distance > 0 ? plane[..distance] : plane[^-distance..]).Clear();
            for (int y = 0; y < height; y++)
            {
                Span<float> row = plane.Slice(y * width, width);
                (right > 0 ? row[..right] : row[^-right..]).Clear();
                if (change.Mirrors)
                    row.Reverse();
                if (change.BlankRows.Holds(y))
                    row.Slice(change.BlankColumns.Start, change.BlankColumns.Length).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<ulong> sample, ulong seed)
    {
        Change change = Draw(seed);
        ulong[] before = ArrayPool<ulong>.Shared.Rent(wordsPerStep);
        for (int start = 0; start < sample.Length; start += wordsPerStep)
        {
            Span<ulong> step = sample.Slice(start, wordsPerStep);
            step.CopyTo(before);
            step.Clear();
            for (int word = 0; word < step.Length; word++)
            {
                for (ulong rest = before[word]; rest != 0; rest &= rest - 1)
                {
                    (int row, int x) = Math.DivRem((64 * word) + BitOperations.TrailingZeroCount(rest), width);
                    int y = (row % height) + change.Down;
                    x = change.Mirrors ? width - 1 - x - change.Right : x + change.Right;
                    int place = ((row + change.Down) * width) + x;
                    if ((uint)x < width && (uint)y < height && !(change.BlankRows.Holds(y) && change.BlankColumns.Holds(x)))
                        step[place >> 6] |= 1UL << place;
                }
            }
        }

        ArrayPool<ulong>.Shared.Return(before);
    }

    /// <summary>From a seventh to half of a side, so that a rectangle covers about 2 to 25% of the area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Stretch DrawStretch(ref SplitMix random, int side)
    {
        int least = (side + 6) / 7, length = least + random.Next(Math.Max(side / 2, least) - least + 1);
        return new(random.Next(side - length + 1), length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Change Draw(ulong seed)
    {
        var random = new SplitMix(seed);
        (int across, int down) = (Math.Min(maxShift, width - 1), Math.Min(maxShift, height - 1));
        return new(
            random.Next((2 * across) + 1) - across,
            random.Next((2 * down) + 1) - down,
            flip && random.Next(2) == 1,
            DrawStretch(ref random, width),
            random.NextSingle() < erase ? DrawStretch(ref random, height) : default);
    }

    private readonly record struct Stretch(int Start, int Length)
    {
        public bool Holds(int place) => (uint)(place - Start) < Length;
    }

    private readonly record struct Change(int Right, int Down, bool Mirrors, Stretch BlankColumns, Stretch BlankRows);
}
