using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SnnCompiler.Runtime;

/// <summary>
/// A tensor of a file. Its bytes lie from <paramref name="Start"/> to <paramref name="End"/>, counted from the header's end.
/// </summary>
internal sealed record StoredTensor(string Type, IReadOnlyList<int> Shape, int Size, long Start, long End);

/// <summary>Reads a safetensors file one tensor at a time. Every size is checked against the file's length when it is opened.</summary>
internal sealed class SafetensorsReader : IDisposable
{
    private const int LongestHeader = 64 << 20;

    private readonly Stream stream;
    private readonly long dataStart;
    private readonly Dictionary<string, StoredTensor> tensors = [];
    private readonly Dictionary<string, string> metadata = [];

    /// <summary>Takes over a seekable stream, which messages call <paramref name="name"/>.</summary>
    public SafetensorsReader(Stream stream, string name)
    {
        (this.stream, Name) = (stream, name);
        try
        {
            byte[] header = ReadHeader();
            dataStart = stream.Position;
            Parse(header);
            CheckExtents();
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Name { get; }

    public IReadOnlyDictionary<string, StoredTensor> Tensors => tensors;

    public IReadOnlyDictionary<string, string> Metadata => metadata;

    public static SafetensorsReader Open(string path) => new(File.OpenRead(path), path);

    /// <summary>
    /// Whether <see cref="JsonDocument"/> throws this for bad syntax, or for a key that is absent, repeated or of another type.
    /// </summary>
    public static bool IsJsonFault(Exception e) =>
        e is JsonException or InvalidOperationException or FormatException or KeyNotFoundException or ArgumentException;

    /// <summary>Opens the bytes that <paramref name="write"/> gives, which are held in memory.</summary>
    public static SafetensorsReader Buffer(Action<Stream> write, string name)
    {
        var bytes = new MemoryStream();
        write(bytes);
        bytes.Position = 0;
        return new SafetensorsReader(bytes, name);
    }

    public float[] Read(string name)
    {
        float[] values = new float[tensors[name].Size];
        Read(name, values);
        return values;
    }

    /// <summary>Reads a tensor of any floating-point type into the start of <paramref name="values"/>.</summary>
    public void Read(string name, Span<float> values)
    {
        StoredTensor tensor = tensors[name];
        if (tensor.Type is not ("F32" or "F64" or "F16" or "BF16"))
            throw new ModelFileException(Name, FileFault.Mismatch, $"tensor {name} has the type {tensor.Type}, not F32, F64, F16 or BF16");

        const int Chunk = 4096;
        int width = WidthOf(tensor.Type);
        Span<byte> bytes = stackalloc byte[Chunk * sizeof(double)];
        stream.Position = dataStart + tensor.Start;
        for (int done = 0; done < tensor.Size; done += Chunk)
        {
            Span<float> part = values.Slice(done, Math.Min(Chunk, tensor.Size - done));
            stream.ReadExactly(width == sizeof(float) ? MemoryMarshal.AsBytes(part) : bytes[..(part.Length * width)]);
            for (int i = 0; width != sizeof(float) && i < part.Length; i++)
                part[i] = Widen(tensor.Type, bytes[(i * width)..]);
        }
    }

    public void Dispose() => stream.Dispose();

    private static float Widen(string type, ReadOnlySpan<byte> bytes) => type switch
    {
        "F64" => (float)BinaryPrimitives.ReadDoubleLittleEndian(bytes),
        "F16" => (float)BinaryPrimitives.ReadHalfLittleEndian(bytes),
        _ => BitConverter.Int32BitsToSingle(BinaryPrimitives.ReadUInt16LittleEndian(bytes) << 16),
    };

    private static int WidthOf(string type) => type switch
    {
        "F64" or "I64" or "U64" => 8,
        "F32" or "I32" or "U32" => 4,
        "F16" or "BF16" or "I16" or "U16" => 2,
        "I8" or "U8" or "BOOL" or "F8_E4M3" or "F8_E5M2" => 1,
        _ => throw new FormatException(),
    };

    private byte[] ReadHeader()
    {
        Span<byte> start = stackalloc byte[sizeof(long) + 1];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length)
            throw Malformed($"it has only {stream.Length} bytes");
        if (start[^1] != '{')
            throw Malformed($"it does not start with a safetensors header");
        ulong length = BinaryPrimitives.ReadUInt64LittleEndian(start);
        if (length > (ulong)(stream.Length - sizeof(long)))
            throw Malformed($"its header claims {length} bytes, but the whole file has {stream.Length}");
        if (length > LongestHeader)
            throw Malformed($"its header has {length} bytes, and the limit is {LongestHeader}");

        byte[] header = new byte[length];
        stream.Position = sizeof(long);
        stream.ReadExactly(header);
        return header;
    }

    private void Parse(byte[] header)
    {
        try
        {
            using var json = JsonDocument.Parse(header, new JsonDocumentOptions { MaxDepth = 4 });
            foreach (JsonProperty entry in json.RootElement.EnumerateObject())
            {
                if (entry.Name != Safetensors.MetadataKey)
                    tensors.Add(entry.Name, ParseTensor(entry.Value));
                else if (entry.Value.ValueKind != JsonValueKind.Null)
                    ParseMetadata(entry.Value);
            }
        }
        catch (Exception e) when (IsJsonFault(e))
        {
            throw Malformed($"its header is not a JSON table of tensors");
        }
        catch (OverflowException)
        {
            throw Malformed($"its header claims a tensor of more than {int.MaxValue} elements");
        }
    }

    private void ParseMetadata(JsonElement table)
    {
        foreach (JsonProperty entry in table.EnumerateObject())
            metadata.Add(entry.Name, entry.Value.GetString() ?? "");
    }

    private static StoredTensor ParseTensor(JsonElement entry)
    {
        string type = entry.GetProperty("dtype").GetString() ?? "";
        int[] shape = [.. entry.GetProperty("shape").EnumerateArray().Select(length => checked((int)length.GetUInt64()))];
        long[] offsets = [.. entry.GetProperty("data_offsets").EnumerateArray().Select(offset => offset.GetInt64())];
        return offsets is [>= 0 and long start, >= 0 and long end]
            && ProbeInfo.SizeOf(shape) is int size && end - start == (long)size * WidthOf(type)
            ? new StoredTensor(type, shape, size, start, end)
            : throw new FormatException();
    }

    // Tensors that overlapped could make a small file claim any amount of memory.
    private void CheckExtents()
    {
        long end = 0;
        foreach ((string name, StoredTensor tensor) in tensors.OrderBy(entry => entry.Value.Start).ThenBy(entry => entry.Value.End))
        {
            if (tensor.Start < end)
                throw Malformed($"tensor {name} overlaps another");
            end = tensor.End;
            if (end > stream.Length - dataStart)
                throw Malformed($"it is cut short: tensor {name} ends at byte {end} of the data, which has {stream.Length - dataStart}");
        }
    }

    private ModelFileException Malformed(FormattableString reason) => new(Name, FileFault.Malformed, reason);
}
