using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// Mirrors half of the samples from left to right, and moves each by up to <paramref name="maxShift"/> pixels along both axes. All channels
/// and steps move alike, and zeros move in. The seed alone decides, so a resumed run sees the same samples.
/// </summary>
internal sealed class Augmentation(IReadOnlyList<int> shape, bool flip, int maxShift)
{
    private readonly int width = shape[^1], height = shape.Count > 1 ? shape[^2] : 1, size = (int)DataLimits.Product(shape);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> sample, ulong seed)
    {
        (bool mirrors, int right, int down) = Draw(seed);
        for (int start = 0; start < sample.Length; start += width * height)
        {
            Span<float> plane = sample.Slice(start, width * height);

            // One move of the whole plane shifts both ways. What wraps round the sides is cleared row by row.
            int distance = (down * width) + right;
            plane[Math.Max(-distance, 0)..^Math.Max(distance, 0)].CopyTo(plane[Math.Max(distance, 0)..]);
            (distance > 0 ? plane[..distance] : plane[^-distance..]).Clear();
            for (int y = 0; y < height; y++)
            {
                Span<float> row = plane.Slice(y * width, width);
                (right > 0 ? row[..right] : row[^-right..]).Clear();
                if (mirrors)
                    row.Reverse();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<ulong> sample, ulong seed)
    {
        (bool mirrors, int right, int down) = Draw(seed);
        int count = Batch.WordsPerStep(size);
        ulong[] before = ArrayPool<ulong>.Shared.Rent(count);
        for (int start = 0; start < sample.Length; start += count)
        {
            Span<ulong> step = sample.Slice(start, count);
            step.CopyTo(before);
            step.Clear();
            for (int word = 0; word < count; word++)
            {
                for (ulong rest = before[word]; rest != 0; rest &= rest - 1)
                {
                    (int row, int x) = Math.DivRem((64 * word) + BitOperations.TrailingZeroCount(rest), width);
                    if ((uint)(x + right) >= width || (uint)((row % height) + down) >= height)
                        continue;
                    int place = ((row + down) * width) + (mirrors ? width - 1 - x - right : x + right);
                    step[place >> 6] |= 1UL << place;
                }
            }
        }

        ArrayPool<ulong>.Shared.Return(before);
    }

    private (bool Mirrors, int Right, int Down) Draw(ulong seed)
    {
        // Neighbouring seeds must give unrelated draws.
        ulong bits = (seed + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        bits ^= bits >> 32;
        return (flip && (bits & 1) == 1, Offset((uint)bits >> 1, Math.Min(maxShift, width - 1)), Offset((uint)(bits >> 32), Math.Min(maxShift, height - 1)));

        static int Offset(uint random, int most) => (int)(random % (uint)((2 * most) + 1)) - most;
    }
}
