using System.Security.Cryptography;
using System.Text.Json;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>Writes a mapping as mapping.json and one weight image for each layer.</summary>
internal static class MappingWriter
{
    public const string FileName = "mapping.json";
    public const string Format = "snnc-mapping";
    public const int Version = 1;

    /// <summary>The name and content of each file. The mapping comes last, so that it is never written before what it names.</summary>
    public static IReadOnlyList<(string Name, byte[] Content)> Files(Mapping mapping)
    {
        IReadOnlyList<LayerLimits> limits = mapping.Chip.Limits.Layers;
        (string Name, byte[] Content)[] images =
            [.. mapping.Layers.Select((layer, i) => ($"layer{i + 1}.hex", WeightImage.Write(layer, limits[i].WeightBits)))];
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            Write(json, mapping, images);
        return [.. images, (FileName, [.. stream.ToArray(), (byte)'\n'])];
    }

    public static string Checksum(byte[] image) => Convert.ToHexStringLower(SHA256.HashData(image));

    private static void Write(Utf8JsonWriter json, Mapping mapping, (string Name, byte[] Content)[] images)
    {
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", Version);
        json.WriteString("name", mapping.Name);
        json.WriteNumber("time_steps", mapping.TimeSteps);
        json.WriteBoolean("rewrite_exact", mapping.RewriteExact);
        Write(json, mapping.Input);
        json.WriteStartArray("layers");
        foreach ((MappedLayer layer, (string Name, byte[] Content) image) in mapping.Layers.Zip(images))
            Write(json, layer, image);
        json.WriteEndArray();
        json.WriteStartObject("metadata");
        foreach ((string key, string value) in mapping.Metadata.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            json.WriteString(key, value);
        json.WriteEndObject();
        json.WritePropertyName("chip");
        ChipFile.Write(json, mapping.Chip);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, InputCoding input)
    {
        void List(string name, IEnumerable<string> numbers)
        {
            json.WritePropertyName(name);
            json.WriteRawValue($"[{string.Join(", ", numbers)}]");
        }

        json.WriteStartObject("input");
        List("shape", input.Type.Shape.Select(Numbers.Format));
        json.WriteString("kind", input.Type.Extent == Extent.Constant ? "static" : input.Type.Kind == Kind.Spikes ? "spikes" : "sequence");
        json.WriteNumber("pool", input.Pool);
        if (input.Range is { } range)
        {
            List("low", range.Low.Select(Numbers.Format));
            List("span", range.Span.Select(Numbers.Format));
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, MappedLayer layer, (string Name, byte[] Content) image)
    {
        json.WriteStartObject();
        json.WriteString("name", layer.Name);
        json.WriteString("neuron_name", layer.NeuronName);
        json.WriteNumber("inputs", layer.Inputs);
        json.WriteNumber("bias_neurons", layer.BiasNeurons);
        json.WriteNumber("auxiliary_neurons", layer.AuxiliaryNeurons);
        json.WriteNumber("neurons", layer.Neurons);
        if (layer.Threshold is int threshold)
            json.WriteNumber("threshold", threshold);
        else
            json.WriteNull("threshold");
        json.WriteNumber("leak_shift", layer.LeakShift);
        json.WriteNumber("scale", layer.Scale);
        json.WriteNumber("clipped", layer.Clipped);
        json.WriteString("weights", image.Name);
        json.WriteString("sha256", Checksum(image.Content));
        json.WriteEndObject();
    }
}
