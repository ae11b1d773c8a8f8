using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>Reads a mapping and its weight images, and checks them against the chip.</summary>
internal static class MappingReader
{
    /// <param name="file">The path of mapping.json.</param>
    /// <param name="chip">A chip to run on in place of the mapping's own.</param>
    /// <param name="report">Is told of weight images that have changed.</param>
    public static Mapping Read(string file, ChipDescription? chip, Action<Diagnostic> report) =>
        JsonValue.Read(file, Catalog.BadMapping, root => Read(root, chip, report));

    private static Mapping Read(JsonValue root, ChipDescription? chip, Action<Diagnostic> report)
    {
        root["format"].OneOf(MappingWriter.Format);
        root["version"].CheckVersion(MappingWriter.Version);
        ChipDescription own = ChipFile.Read(root["chip"]);
        InputCoding input = ReadInput(root["input"]);
        JsonValue[] entries = root["layers"].Items(1, own.Limits.Layers.Count);
        List<MappedLayer> layers = [];
        foreach (JsonValue entry in entries)
        {
            int inputs = layers.Count == 0 ? input.Pooled.Size : layers[^1].Neurons;
            layers.Add(ReadLayer(entry, layers.Count, inputs, own.Limits, isLast: layers.Count == entries.Length - 1, report));
        }

        var mapping = new Mapping(root["name"].Text(), chip ?? own, root["time_steps"].Whole(1, Limits.TimeSteps), input, layers)
        {
            RewriteExact = root["rewrite_exact"].Flag(),
            Metadata = root["metadata"].Keys.ToDictionary(key => key, key => root["metadata"][key].Text()),
        };
        mapping.CheckSize();
        ChipLimits limits = mapping.Chip.Limits;
        for (int index = 0; index < layers.Count; index++)
        {
            if (!Fits(layers[index], index, limits))
                throw entries[index].Refuse($"does not fit {limits.Name} ({limits.Topology})");
        }

        return mapping;
    }

    private static InputCoding ReadInput(JsonValue input)
    {
        var shape = new Shape(input["shape"].Items(1, Limits.Rank).Select(length => length.Whole(1, Limits.TensorElements)));
        if (shape.Size > 1 << 20)
            throw input["shape"].Refuse("is too large");
        string kind = input["kind"].OneOf("static", "sequence", "spikes");
        var type = new TensorType(shape, kind == "spikes" ? Kind.Spikes : Kind.Dense, kind == "static" ? Extent.Constant : Extent.Varying);
        var coding = new InputCoding(type, input["pool"].Whole(1, shape.Count == 3 ? Math.Min(shape[1], shape[2]) : 1));
        if (input.Find("low") is not { } low)
            return coding;

        int count = low.Items(1, shape.Channels).Length == 1 ? 1 : shape.Channels;
        return coding with
        {
            Range = new InputRange(
                [.. low.Items(count, count).Select(value => (float)value.Number())],
                [.. input["span"].Items(count, count).Select(value => (float)value.Positive())]),
        };
    }

    private static MappedLayer ReadLayer(JsonValue entry, int index, int inputs, ChipLimits chip, bool isLast, Action<Diagnostic> report)
    {
        var layer = new MappedLayer(
            entry["name"].Text(), entry["inputs"].Whole(inputs, inputs), entry["bias_neurons"].Whole(0, chip.Slots(index)),
            entry["auxiliary_neurons"].Whole(0, 1), entry["neurons"].Whole(1, chip.Layers[index].Neurons), [])
        {
            NeuronName = entry["neuron_name"].Text(),
            Threshold = isLast && entry["threshold"].IsNull ? null : entry["threshold"].Whole(1, chip.LargestPotential),
            LeakShift = entry["leak_shift"].Whole(0, entry["threshold"].IsNull ? 0 : 15),
            Scale = (float)entry["scale"].Positive(),
            Clipped = entry["clipped"].Whole(0, int.MaxValue),
        };
        return layer.Slots > chip.Slots(index)
            ? throw entry.Refuse($"needs {layer.Slots} slots of {chip.Slots(index)}")
            : layer with { Weights = ReadImage(entry, layer.Slots * layer.Neurons, chip.Layers[index].WeightBits, report) };
    }

    private static short[] ReadImage(JsonValue entry, int count, int bits, Action<Diagnostic> report)
    {
        JsonValue name = entry["weights"];
        if (name.Text() is "" or { Length: > 255 } || name.Text().AsSpan().ContainsAny("/\\:\0"))
            throw name.Refuse("must name a file in the mapping's own folder");
        var file = new FileInfo(Path.Combine(Path.GetDirectoryName(Path.GetFullPath(entry.File))!, name.Text()));
        if (!file.Exists)
            throw name.Refuse($"names {file.Name}, which is not beside the mapping");

        byte[] image = WeightImage.IsPlausible(file.Length, count, bits) ? File.ReadAllBytes(file.FullName) : [];
        short[] weights = (image.Length == 0 ? null : WeightImage.Read(image, count, bits))
            ?? throw name.Refuse($"names {file.Name}, which does not hold {count} weights of {bits} bits");
        if (MappingWriter.Checksum(image) != entry["sha256"].Text())
            report(Catalog.EditedImage.With(file.Name).In(entry.File));
        return weights;
    }

    private static bool Fits(MappedLayer layer, int index, ChipLimits chip) =>
        chip.Layers.ElementAtOrDefault(index) is { } limits
        && layer.Slots <= chip.Slots(index) && layer.Neurons <= limits.Neurons
        && layer.Weights.Max() <= limits.LargestWeight && layer.Weights.Min() >= -limits.LargestWeight - 1
        && (layer.Threshold is null || (layer.Threshold <= chip.LargestPotential && chip.LeakShifts.Contains(layer.LeakShift)));
}
