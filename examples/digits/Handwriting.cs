using System.Numerics;

namespace SnnCompiler.Examples.Digits;

internal sealed record Digit(byte[] Pixels, byte Label);

/// <summary>Draws digits as pen strokes with a shaky hand.</summary>
internal static class Handwriting
{
    public const int Side = 16;

    // Few shades keep the files small.
    private const int Shades = 5;

    // Each digit is one stroke through points "xy" of a grid from 0 to 8, with y downwards.
    private static readonly string[] Strokes =
    [
        "40 21 14 27 48 67 74 61 40", "22 40 44 48", "12 30 60 72 45 18 78", "11 40 71 63 34 65 77 48 17", "58 54 50 15 85",
        "70 20 14 43 75 67 48 17", "60 32 15 27 48 67 65 44 15", "10 40 70 54 38", "40 21 23 65 67 48 27 25 63 61 40",
        "72 44 23 21 40 71 65 48",
    ];

    public static Digit[] Draw(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(i => Draw((byte)(i % Strokes.Length), random))];

    private static Digit Draw(byte label, Random random)
    {
        float Within(float spread) => spread * ((2 * random.NextSingle()) - 1);
        Matrix3x2 pose = Matrix3x2.CreateTranslation(-4, -4) * Matrix3x2.CreateScale(1.1f + Within(0.25f), 1.35f + Within(0.2f))
            * Matrix3x2.CreateSkew(Within(0.3f), 0) * Matrix3x2.CreateRotation(Within(0.2f))
            * Matrix3x2.CreateTranslation(7.5f + Within(1.2f), 7.5f + Within(1));
        Vector2[] points = [.. Strokes[label].Split(' ')
            .Select(xy => Vector2.Transform(new(xy[0] - '0' + Within(0.9f), xy[1] - '0' + Within(0.7f)), pose))];

        float reach = 1.3f + Within(0.3f);
        byte[] pixels = new byte[Side * Side];
        for (int i = 0; i < pixels.Length; i++)
        {
            float distance = points.Zip(points.Skip(1), (from, to) => Distance(new(i % Side, i / Side), from, to)).Min();
            pixels[i] = (byte)(MathF.Round(Math.Clamp(reach - distance, 0, 1) * Shades) * (byte.MaxValue / Shades));
        }

        return new Digit(pixels, label);
    }

    private static float Distance(Vector2 point, Vector2 from, Vector2 to)
    {
        float along = Vector2.Dot(point - from, to - from) / Vector2.DistanceSquared(from, to);
        return Vector2.Distance(point, Vector2.Lerp(from, to, Math.Clamp(along, 0, 1)));
    }
}
