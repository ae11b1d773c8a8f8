using System.Text.Json;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// A chip's description as JSON. A field is {"value": ..., "source": "published" or "assumed"}, or a bare value, which counts as assumed.
/// A field that is left out is assumed to be as on ANP-I.
/// </summary>
internal static class ChipFile
{
    private const int Version = 1;
    private const int MostLayers = 64;

    // With 16-bit weights, a current then still fits 32 bits.
    private const int MostNeurons = 1 << 15;

    private static readonly (string Name, string Meaning)[] Meanings =
    [
        ("inputs", "Input slots."),
        ("neurons", "Neurons in each layer. Each layer is fully connected to the one before."),
        ("weight_bits", "The width of each layer's signed weights."),
        ("learns", "Whether the chip can update its own weights."),
        ("operating_points", "Supply voltages, with the energy of one synaptic operation at each."),
        ("potential_bits", "The width of the signed potential, which saturates."),
        ("leak_shifts", "A layer leaks by shifting its potentials right by one of these: 0 keeps all, 1 keeps half."),
        ("reset", "A spike sets the potential to zero."),
        ("threshold", "A layer has one fixed threshold, and a neuron fires on reaching it."),
        ("readout", "The host can read the potentials of the last layer in use after each step, and computes the loss."),
        ("rounding", "Learning adds each sample's update to the integer weights with stochastic rounding, and saturates."),
    ];

    public static ChipDescription BuiltIn()
    {
        using var reader = new StreamReader(typeof(ChipFile).Assembly.GetManifestResourceStream("anp-i.json")!);
        return JsonValue.Parse(reader.ReadToEnd(), "anp-i.json", Catalog.BadChip, Read);
    }

    public static ChipDescription Read(string file) => JsonValue.Read(file, Catalog.BadChip, Read);

    public static ChipDescription Read(JsonValue root)
    {
        root.Find("version")?.CheckVersion(Version);
        if (root.Keys.FirstOrDefault(key => key is not ("version" or "name") && !Meanings.Any(field => field.Name == key)) is { } unknown)
            throw root[unknown].Refuse($"is not one of the fields {string.Join(", ", Meanings.Select(field => field.Name))}");

        ChipField[] fields = [.. Meanings.Select(field => ReadField(root, field.Name, field.Meaning))];
        JsonValue Value(string name) => root with { Element = fields.First(field => field.Name == name).Value, Path = name };

        // The simulator has one behaviour for each of these. They are fields so that a description says whether that is known.
        Value("reset").OneOf("hard");
        Value("threshold").OneOf("per-layer");
        Value("readout").OneOf("potentials");
        Value("rounding").OneOf("stochastic");

        JsonValue[] neurons = Value("neurons").Items(1, MostLayers);
        JsonValue[] weightBits = Value("weight_bits").Items(neurons.Length, neurons.Length);
        var limits = new ChipLimits(
            root.Find("name")?.Text() ?? "the chip",
            Value("inputs").Whole(1, MostNeurons),
            [.. neurons.Zip(weightBits, (count, bits) => new LayerLimits(count.Whole(1, MostNeurons), bits.Whole(2, 16)))],
            Value("potential_bits").Whole(4, 32),
            [.. Value("leak_shifts").Items(1, 16).Select(shift => shift.Whole(0, 15))]);
        OperatingPoint[] points = [.. Value("operating_points").Items(1, 16).Select(point => new OperatingPoint(
            point["volts"].Positive(), point["megahertz"].Positive(),
            point["milliwatts"].Positive(), point["picojoules_per_sop"].Positive()))];
        return new ChipDescription(limits, points, Value("learns").Flag(), fields);
    }

    public static void Write(Utf8JsonWriter json, ChipDescription chip)
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteString("name", chip.Name);
        foreach (ChipField field in chip.Fields)
        {
            string source = field.IsPublished ? "published" : "assumed";
            json.WritePropertyName(field.Name);
            json.WriteRawValue($$"""{ "value": {{JsonSerializer.Serialize(field.Value)}}, "source": "{{source}}" }""");
        }

        json.WriteEndObject();
    }

    private static ChipField ReadField(JsonValue root, string name, string meaning) => root.Find(name) switch
    {
        null => ChipDescription.AnpI.Fields.First(field => field.Name == name) with { IsPublished = false },
        { Element.ValueKind: JsonValueKind.Object } marked =>
            new(name, marked["value"].Element.Clone(), marked["source"].OneOf("published", "assumed") == "published", meaning),
        var bare => new(name, bare.Element.Clone(), false, meaning),
    };
}
