namespace SnnCompiler.Data;

/// <summary>One event, with its time in microseconds. Row 0 is the top, and polarity 1 is a rise in brightness.</summary>
internal readonly record struct AddressEvent(long Time, int X, int Y, int Polarity);

/// <summary>The addresses that events can have. A camera has two polarities, and a cochlea has one, and one row.</summary>
internal sealed record Sensor(int Width, int Height, int Polarities = 2)
{
    public static Sensor Dvs128 { get; } = new(128, 128);

    public override string ToString() => FormattableString.Invariant($"{Width}x{Height}");
}

/// <summary>A file's events, in any order. They are read from disk each time that they are enumerated.</summary>
internal sealed record Recording(string Path, Sensor Sensor, IEnumerable<AddressEvent> Events)
{
    /// <summary>
    /// Reads records of <paramref name="size"/> bytes up to the end of a stream, many at a time. Each is valid until the next.
    /// </summary>
    public static IEnumerable<ArraySegment<byte>> Records(string path, Stream stream, int size, long count = long.MaxValue)
    {
        byte[] buffer = new byte[size * Math.Min(count, 2048)];
        while (count > 0)
        {
            int wanted = (int)Math.Min(count, buffer.Length / size) * size;
            int length = stream.ReadAtLeast(buffer.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
            if (length % size != 0 || (length < wanted && count != long.MaxValue))
                throw Impostors.Or(DataException.Damaged(path, $"the recording ends in the middle of its events"));
            for (int start = 0; start < length; start += size)
                yield return new(buffer, start, size);
            count = length < wanted ? 0 : count == long.MaxValue ? count : count - (length / size);
        }
    }
}
