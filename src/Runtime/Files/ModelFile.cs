using System.Globalization;

namespace SnnCompiler.Runtime;

/// <summary>A trained model: one safetensors file, with weights under their parameter names and the rest in its metadata.</summary>
internal static class ModelFile
{
    public const string RuleKey = "rule", EncodingKey = "encoding";

    private const int Version = 1;
    private const string VersionKey = "format_version", GraphKey = "ir";

    /// <summary>Writes weights with <paramref name="graph"/>, the IR text of their forward graph.</summary>
    public static void Write(
        Stream stream, IReadOnlyList<TensorSource> weights, string graph, IReadOnlyDictionary<string, string>? metadata = null)
    {
        Dictionary<string, string> entries = metadata is null ? [] : new(metadata);
        entries[VersionKey] = Version.ToString(CultureInfo.InvariantCulture);
        entries[GraphKey] = graph;
        entries.TryAdd(EncodingKey, "direct");
        Safetensors.Write(stream, weights, entries);
    }

    /// <summary>One slot of each parameter. Only trainable ones have slots beside their value.</summary>
    public static IEnumerable<TensorSource> Tensors(Engine engine, Slot slot, string prefix = "") =>
        engine.Info.Parameters.Index().Where(parameter => slot == Slot.Value || parameter.Item.IsTrainable).Select(parameter =>
            new TensorSource(
                prefix + parameter.Item.Name, parameter.Item.Shape, values => engine.Parameters.Read(slot, parameter.Index, values)));

    /// <summary>The IR text of a model, or null for a file of bare weights.</summary>
    public static string? GraphOf(SafetensorsReader file)
    {
        if (!file.Metadata.TryGetValue(GraphKey, out string? graph))
            return null;
        CheckVersion(file, VersionKey, Version);
        return graph;
    }

    public static void CheckVersion(SafetensorsReader file, string key, int newest)
    {
        if (!int.TryParse(file.Metadata.GetValueOrDefault(key), NumberStyles.None, CultureInfo.InvariantCulture, out int version))
            throw new ModelFileException(file.Name, FileFault.Malformed, $"its metadata has no {key}");
        if (version > newest)
            throw new ModelFileException(
                file.Name, FileFault.Newer, $"it has format version {version}, and this release reads up to version {newest}");
    }

    /// <summary>A parameter's value. Only a running statistic may be absent: it is then null, and keeps its starting value.</summary>
    public static float[]? Weight(SafetensorsReader file, string name, IReadOnlyList<int> shape)
    {
        bool isStatistic =
            name.EndsWith(".running_mean", StringComparison.Ordinal) || name.EndsWith(".running_var", StringComparison.Ordinal);
        if (isStatistic && !file.Tensors.ContainsKey(name))
            return null;
        CheckShape(file, name, shape);
        return file.Read(name);
    }

    public static void CheckShape(SafetensorsReader file, string name, IReadOnlyList<int> shape)
    {
        if (!file.Tensors.TryGetValue(name, out StoredTensor? tensor))
            throw new ModelFileException(file.Name, FileFault.Mismatch, $"it has no tensor {name}");
        if (!tensor.Shape.SequenceEqual(shape))
        {
            string theirs = string.Join(", ", tensor.Shape), ours = string.Join(", ", shape);
            throw new ModelFileException(file.Name, FileFault.Mismatch, $"its {name} is [{theirs}], but the network's is [{ours}]");
        }
    }

    /// <summary>
    /// Refuses weights that the network has no place for: leaving out a layer or an input scaling would give wrong answers silently.
    /// </summary>
    public static void CheckNoOthers(SafetensorsReader file, HashSet<string> parameters)
    {
        // PyTorch's batch norm also stores a count, which nothing needs.
        static bool IsCount(string name) => name.EndsWith(".num_batches_tracked", StringComparison.Ordinal);
        if (file.Tensors.Keys.Except(parameters).FirstOrDefault(name => !IsCount(name)) is { } other)
            throw new ModelFileException(file.Name, FileFault.Mismatch, $"it has a tensor {other}, which the network lacks");
    }
}
