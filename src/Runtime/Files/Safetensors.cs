using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SnnCompiler.Runtime;

/// <summary>A float tensor that is produced only when its turn comes, so that a file is written without a second copy in memory.</summary>
internal sealed record TensorSource(string Name, IReadOnlyList<int> Shape, Action<Span<float>> Fill)
{
    public TensorSource(string name, IReadOnlyList<int> shape, float[] values)
        : this(name, shape, target => values.CopyTo(target))
    {
    }

    public int Size => ProbeInfo.SizeOf([.. Shape]);
}

/// <summary>Writes the safetensors format: the length of a JSON header, the header, and the tensors' little-endian bytes.</summary>
internal static class Safetensors
{
    public const string MetadataKey = "__metadata__";

    public static void Write(string path, IReadOnlyList<TensorSource> tensors, IReadOnlyDictionary<string, string>? metadata = null) =>
        AtomicFile.Write(path, stream => Write(stream, tensors, metadata));

    public static unsafe void Write(
        Stream stream, IReadOnlyList<TensorSource> tensors, IReadOnlyDictionary<string, string>? metadata = null)
    {
        ReadOnlySpan<byte> header = Header(tensors, metadata);
        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(length, header.Length);
        stream.Write(length);
        stream.Write(header);

        // Native memory goes back to the system at once; an array this large would wait for a full collection.
        float* buffer = (float*)NativeMemory.Alloc((nuint)tensors.Select(tensor => tensor.Size).DefaultIfEmpty().Max(), sizeof(float));
        try
        {
            foreach (TensorSource tensor in tensors)
            {
                var values = new Span<float>(buffer, tensor.Size);
                tensor.Fill(values);
                for (int done = 0; done < values.Length; done += 1 << 24)
                    stream.Write(MemoryMarshal.AsBytes(values.Slice(done, Math.Min(1 << 24, values.Length - done))));
            }
        }
        finally
        {
            NativeMemory.Free(buffer);
        }
    }

    private static ReadOnlySpan<byte> Header(IReadOnlyList<TensorSource> tensors, IReadOnlyDictionary<string, string>? metadata)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            if (metadata is { Count: > 0 })
            {
                json.WriteStartObject(MetadataKey);
                foreach ((string key, string value) in metadata.OrderBy(entry => entry.Key, StringComparer.Ordinal))
                    json.WriteString(key, value);
                json.WriteEndObject();
            }

            long offset = 0;
            foreach (TensorSource tensor in tensors)
            {
                json.WriteStartObject(tensor.Name);
                json.WriteString("dtype", "F32");
                WriteArray(json, "shape", [.. tensor.Shape]);
                WriteArray(json, "data_offsets", [offset, offset += (long)tensor.Size * sizeof(float)]);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }

        // Readers that map the file want the data aligned.
        bytes.Write("       "u8[..(-bytes.WrittenCount & 7)]);
        return bytes.WrittenSpan;
    }

    private static void WriteArray(Utf8JsonWriter json, string name, ReadOnlySpan<long> numbers)
    {
        json.WriteStartArray(name);
        foreach (long number in numbers)
            json.WriteNumberValue(number);
        json.WriteEndArray();
    }
}
