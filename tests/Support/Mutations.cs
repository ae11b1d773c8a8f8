using System.Globalization;

namespace SnnCompiler.Tests.Support;

/// <summary>Seeded damage for the tests of parsers. The variable SNNC_FUZZ_ROUNDS raises the count for a long run.</summary>
public static class Mutations
{
    private static readonly byte[][] Extremes =
    [
        [0xFF, 0xFF, 0xFF, 0x7F], [0xFF, 0xFF, 0xFF, 0xFF], [0, 0, 0, 0],
        [.. "0"u8], [.. "-1"u8], [.. "2147483647"u8], [.. "99999999999999999999"u8], [.. "1e39"u8], [.. "\\ud800"u8],
    ];

    public static int Rounds(int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable("SNNC_FUZZ_ROUNDS"), CultureInfo.InvariantCulture, out int rounds) ? rounds : usual;

    /// <summary>Copies of a sound file, each with one to three places changed, cut, repeated or set to an extreme number.</summary>
    public static IEnumerable<byte[]> Of(byte[] sound, int usual, int seed = 1)
    {
        var random = new Random(seed);
        for (int round = Rounds(usual); round > 0; round--)
        {
            byte[] bytes = sound;
            for (int edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
                bytes = Mutate(bytes, random);
            yield return bytes;
        }
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length), from = random.Next(bytes.Length), length = random.Next(1, 24);
        byte[] extreme = Extremes[random.Next(Extremes.Length)];
        (byte[] inserted, int removed) = random.Next(12) switch
        {
            0 => ([], bytes.Length),
            1 => ([], length),
            2 => (bytes[from..Math.Min(from + length, bytes.Length)], 0),
            3 or 4 => (extreme, extreme.Length),
            5 or 6 => (extreme, 1),
            7 or 8 => ([bytes[from]], 1),
            9 => ([(byte)random.Next(256)], 1),
            _ => (new[] { (byte)(bytes[at] ^ (1 << random.Next(8))) }, 1),
        };
        return [.. bytes[..at], .. inserted, .. bytes[Math.Min(at + removed, bytes.Length)..]];
    }
}
