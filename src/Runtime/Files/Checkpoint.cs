using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SnnCompiler.Runtime;

/// <summary>
/// A run in one safetensors file: weights and moments in PyTorch's layout, so that another machine can go on with it, and the run's
/// settings and <see cref="TrainingState"/> as JSON in the metadata. The last tensor is a checksum of all that.
/// </summary>
internal static class Checkpoint
{
    private const int Version = 1;
    private const string VersionKey = "checkpoint_version", SettingsKey = "settings", StateKey = "state", ChecksumName = "checksum";
    private const string AveragePrefix = "average/", BestPrefix = "best/";

    private static readonly (Slot Slot, string Prefix)[] Slots =
        [(Slot.Value, "value/"), (Slot.FirstMoment, "moment1/"), (Slot.SecondMoment, "moment2/")];

    public static void Write(Stream stream, Engine engine, TrainingState state, IReadOnlyDictionary<string, string> settings)
    {
        var metadata = new Dictionary<string, string>
        {
            [VersionKey] = Version.ToString(CultureInfo.InvariantCulture),
            [SettingsKey] = new JsonObject(settings.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value))).ToJsonString(),
            [StateKey] = TrainingStateJson.Print(state),
        };
        Checksum sum = ChecksumOf(metadata);
        IEnumerable<TensorSource> tensors = Parts(engine, state).Select(part => new TensorSource(part.Name, part.Info.Shape, values =>
        {
            part.Info.Layout.Unpack(part.Place(), values);
            sum.Add(values);
        }));
        Safetensors.Write(stream, [.. tensors, new(ChecksumName, [2], halves => Halves(sum).CopyTo(halves))], metadata);
    }

    /// <summary>The settings that the run was started with.</summary>
    public static Dictionary<string, string> Settings(SafetensorsReader file) =>
        ParseJson(
            file, SettingsKey, json => json.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.GetString() ?? ""));

    /// <summary>
    /// Puts the weights and moments into the engine, and returns the rest. If this throws, the engine's are not to be used.
    /// </summary>
    public static TrainingState Restore(SafetensorsReader file, Engine engine)
    {
        TrainingState state = ParseJson(file, StateKey, json => TrainingStateJson.Parse(json, engine.SpikeCounts.Length));
        state.Average = Has(file, AveragePrefix) ? Weights.Copy(engine) : null;
        state.Best = Has(file, BestPrefix) ? Weights.Copy(engine) : null;

        Checksum sum = ChecksumOf(file.Metadata);
        float[] buffer = new float[engine.Info.Parameters.Select(parameter => parameter.Size).DefaultIfEmpty().Max()];
        foreach (Part part in Parts(engine, state))
        {
            ModelFile.CheckShape(file, part.Name, part.Info.Shape);
            Span<float> values = buffer.AsSpan(0, part.Info.Size);
            file.Read(part.Name, values);
            sum.Add(values);
            part.Info.Layout.Pack(values, part.Place());
        }

        ModelFile.CheckShape(file, ChecksumName, [2]);
        return file.Read(ChecksumName).SequenceEqual(Halves(sum))
            ? state
            : throw new ModelFileException(file.Name, FileFault.Malformed, $"its checksum is wrong");
    }

    private static bool Has(SafetensorsReader file, string prefix) =>
        file.Tensors.Keys.Any(name => name.StartsWith(prefix, StringComparison.Ordinal));

    private static IEnumerable<Part> Parts(Engine engine, TrainingState state)
    {
        int end = 0;
        foreach ((int index, ParameterInfo info) in engine.Info.Parameters.Index())
        {
            foreach ((Slot slot, string prefix) in Slots.Take(info.IsTrainable ? Slots.Length : 1))
                yield return new Part(prefix + info.Name, info, () => engine.Parameters.SpanOf(slot, index));

            Range place = end..(end += engine.Parameters.LengthOf(index));
            if (state.Average is { } average)
                yield return new Part(AveragePrefix + info.Name, info, () => average.AsSpan(place));
            if (state.Best is { } best)
                yield return new Part(BestPrefix + info.Name, info, () => best.AsSpan(place));
        }
    }

    private static T ParseJson<T>(SafetensorsReader file, string key, Func<JsonElement, T> parse)
    {
        ModelFile.CheckVersion(file, VersionKey, Version);
        try
        {
            using var json = JsonDocument.Parse(file.Metadata[key]);
            return parse(json.RootElement);
        }
        catch (Exception e) when (SafetensorsReader.IsJsonFault(e))
        {
            throw new ModelFileException(file.Name, FileFault.Malformed, $"its record of the run's {key} is damaged");
        }
    }

    // A float holds 16 bits exactly.
    private static float[] Halves(Checksum sum) => [sum.Value >> 16, sum.Value & 0xFFFF];

    private static Checksum ChecksumOf(IReadOnlyDictionary<string, string> metadata) =>
        new Checksum().Add(metadata.GetValueOrDefault(SettingsKey) + metadata[StateKey]);

    /// <summary>One tensor of the file, and the memory that holds it in the kernels' layout.</summary>
    private sealed record Part(string Name, ParameterInfo Info, Func<Span<float>> Place);
}
