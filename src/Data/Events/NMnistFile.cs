namespace SnnCompiler.Data;

/// <summary>
/// The recordings of N-MNIST and N-Caltech101: 5 bytes an event, which are x, y, a polarity bit and 23 bits of time, big-endian.
/// </summary>
internal static class NMnistFile
{
    /// <summary>An event in this row is no event, but adds <see cref="OverflowTime"/> to all later ones.</summary>
    private const int OverflowRow = 240, OverflowTime = 1 << 13;

    public static Recording Open(string path, Sensor? sensor) => new(path, sensor ?? new Sensor(34, 34), Events(path));

    private static IEnumerable<AddressEvent> Events(string path)
    {
        using FileStream file = File.OpenRead(path);
        long offset = 0;
        foreach (ArraySegment<byte> record in Recording.Records(path, file, 5))
        {
            int time = ((record[2] & 0x7F) << 16) | (record[3] << 8) | record[4];
            if (record[1] == OverflowRow)
                offset += OverflowTime;
            else
                yield return new(offset + time, X: record[0], Y: record[1], Polarity: record[2] >> 7);
        }
    }
}
