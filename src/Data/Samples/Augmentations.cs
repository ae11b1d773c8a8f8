using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Random changes to images and event frames. All channels and steps of a sample change alike, and zeros fill the gaps.</summary>
internal sealed class Augmentations
{
    private readonly int width, height, maxShift;
    private readonly bool flips;
    private readonly float erasing;

    private Augmentations(IReadOnlyList<int> shape, bool flips, int maxShift, float erasing) =>
        (width, height, this.flips, this.maxShift, this.erasing) = (shape[^1], shape[^2], flips, maxShift, erasing);

    /// <summary>
    /// Mirrors half of the samples if <paramref name="flips"/>, moves each by up to <paramref name="maxShift"/> pixels along both axes, and
    /// blanks a rectangle of up to half the side in the share <paramref name="erasing"/>. Null if that is nothing, or the samples are flat.
    /// </summary>
    public static Augmentation? For(IReadOnlyList<int> shape, bool flips, int maxShift, float erasing = 0) =>
        shape.Count >= 3 && (flips || maxShift > 0 || erasing > 0) ? new Augmentations(shape, flips, maxShift, erasing).Apply : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Start, int Length) DrawStretch(ref SplitMix random, int side)
    {
        int length = 1 + random.Next(side / 2);
        return (random.Next(side - length + 1), length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DrawShift(ref SplitMix random, int side)
    {
        int most = Math.Min(maxShift, side - 1);
        return random.Next((2 * most) + 1) - most;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Span<float> sample, SplitMix random)
    {
        bool mirrors = flips && random.Next(2) == 1, erases = random.NextSingle() < erasing;
        int right = DrawShift(ref random, width), distance = (DrawShift(ref random, height) * width) + right;
        ((int left, int columns), (int top, int rows)) = (DrawStretch(ref random, width), DrawStretch(ref random, height));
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
                if (mirrors)
                    row.Reverse();
                if (erases && y >= top && y < top + rows)
                    row.Slice(left, columns).Clear();
            }
        }
    }
}
