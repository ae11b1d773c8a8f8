using System.Buffers.Binary;
using System.Text;

namespace SnnCompiler.Data;

/// <summary>The polarity events of iniVation's AEDAT 2.0 and 3.1 files. Frames, motion samples and triggers are passed over.</summary>
internal static class AedatFile
{
    private const string Signature = "#!AER-DAT";
    private const int PacketHeaderBytes = 28, PolarityPacket = 1, EventBytes = 8, MostHeaderBytes = 1 << 24;

    private static readonly (string Name, Sensor Sensor)[] Cameras =
    [
        ("DVS128", Sensor.Dvs128), ("Tmpdiff128", Sensor.Dvs128), ("DAVIS240", new(240, 180)), ("DVS240", new(240, 180)),
        ("DAVIS208", new(208, 192)), ("DAVIS346", new(346, 260)), ("DAVIS640", new(640, 480)), ("DVXplorer", new(640, 480)),
    ];

    public static Recording Open(string path, Sensor? sensor) => DataException.Guard(path, () =>
    {
        using FileStream file = File.OpenRead(path);
        List<string> header = ReadHeader(path, file);
        long start = file.Position;
        Sensor? named = CameraIn(header);
        Sensor used = sensor ?? named ?? Sensor.Dvs128;
        return new Recording(path, used, header[0][Signature.Length..] switch
        {
            "2.0" => Version2(path, start, used, (named ?? used) == Sensor.Dvs128, isGuessed: (sensor ?? named) is null),
            "3.1" when !header.Contains("#!END-HEADER") => throw DataException.Damaged(path, $"the header has no end"),
            "3.1" when header.Contains("#Format: RAW") => Version3(path, start),
            var other => throw new DataException(DataFault.UnknownFormat, path,
                $"this AEDAT {DataException.Quote(other)} file is neither version 2.0 nor uncompressed 3.1. Export it as one of those."),
        });
    });

    private static Sensor? CameraIn(List<string> header) => header
        .Where(line => line.StartsWith("# AEChip:", StringComparison.Ordinal) || line.StartsWith("#Source", StringComparison.Ordinal))
        .SelectMany(line => Cameras.Where(camera => line.Contains(camera.Name, StringComparison.OrdinalIgnoreCase)))
        .FirstOrDefault().Sensor;

    private static List<string> ReadHeader(string path, FileStream file)
    {
        List<string> lines = [];
        while (lines is not [.., "#!END-HEADER" or "#End Of ASCII Header"] && ReadComment(file) is { } line)
        {
            DataLimits.Check(path, "the header's size in bytes", file.Position, MostHeaderBytes);
            lines.Add(line);
        }

        return lines.Count > 0 && lines[0].StartsWith(Signature, StringComparison.Ordinal)
            ? lines
            : throw Impostors.Refuse(path, "an AEDAT 2.0 or 3.1 recording", "Export it as one of those");
    }

    /// <summary>
    /// Version 2.0 need not mark its header's end, and an event can start with '#' too. Only an event holds control bytes.
    /// </summary>
    private static string? ReadComment(FileStream file)
    {
        long start = file.Position;
        var line = new StringBuilder();
        for (int next = file.ReadByte(); line.Length > 0 || next == '#'; next = file.ReadByte())
        {
            if (next is '\n' or -1)
                return line.ToString().TrimEnd();
            if (next is < ' ' and not ('\t' or '\r') || line.Length > DataLimits.HeaderBytes)
                break;
            line.Append((char)next);
        }

        file.Position = start;
        return null;
    }

    private static IEnumerable<AddressEvent> Version2(string path, long start, Sensor sensor, bool isDvs128, bool isGuessed)
    {
        using FileStream file = File.OpenRead(path);
        file.Position = start;
        long? time = null;
        foreach (ArraySegment<byte> record in Recording.Records(path, file, EventBytes))
        {
            uint address = BinaryPrimitives.ReadUInt32BigEndian(record), stamp = BinaryPrimitives.ReadUInt32BigEndian(record.AsSpan(4));
            if (isGuessed && address > ushort.MaxValue)
            {
                throw new DataException(DataFault.Ambiguous, path,
                    $"the header names no known camera, and the addresses are not a DVS128's. Give its size, as in --sensor 346x260.");
            }

            // The clock has 32 bits. The shorter way from the last stamp passes over a wrap, and goes back for an event out of order.
            time = time is { } last ? last + (int)(stamp - (uint)last) : stamp;
            if ((isDvs128 ? Dvs128Pixel(address) : DavisPixel(address)) is var (x, y, polarity))
                yield return new(time.Value, x, sensor.Height - 1 - y, polarity);
        }
    }

    // Both cameras count rows from the bottom. Null stands for an event that is not a pixel's.
    private static (int X, int Y, int Polarity)? Dvs128Pixel(uint address) =>
        (address & 0x8000) == 0 ? ((int)(address >> 1) & 0x7F, (int)(address >> 8) & 0x7F, (int)address & 1) : null;

    private static (int X, int Y, int Polarity)? DavisPixel(uint address) =>
        (address & 0x8000_0400) == 0 ? ((int)(address >> 12) & 0x3FF, (int)(address >> 22), (int)(address >> 11) & 1) : null;

    private static IEnumerable<AddressEvent> Version3(string path, long start)
    {
        using FileStream file = File.OpenRead(path);
        byte[] header = new byte[PacketHeaderBytes];
        for (long next = start, length = file.Length; next < length;)
        {
            file.Position = next;
            file.ReadExactly(header);
            (int size, long overflow, int capacity, int count, int valid) = (Field(4), Field(12), Field(16), Field(20), Field(24));
            bool isPolarity = BinaryPrimitives.ReadInt16LittleEndian(header) == PolarityPacket;
            next += PacketHeaderBytes + ((long)size * capacity);
            if (size <= 0 || count < 0 || count > capacity || overflow < 0 || next > length || (isPolarity && size != EventBytes))
                throw DataException.Damaged(path, $"a packet claims {capacity} events of {size} bytes, which the file does not hold");

            foreach (ArraySegment<byte> record in Recording.Records(path, file, EventBytes, isPolarity ? count : 0))
            {
                // Some writers count every event as valid in the header, and never set the events' own marks.
                uint data = BinaryPrimitives.ReadUInt32LittleEndian(record);
                uint stamp = BinaryPrimitives.ReadUInt32LittleEndian(record.AsSpan(4));
                if ((data & 1) == 1 || valid == count)
                    yield return new((overflow << 31) + stamp, (int)(data >> 17), (int)(data >> 2) & 0x7FFF, (int)(data >> 1) & 1);
            }
        }

        int Field(int offset) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(offset));
    }
}
