using System.Globalization;

namespace SnnCompiler.Runtime;

/// <summary>A trained model: one safetensors file, with weights under their parameter names and the rest in its metadata.</summary>
internal static class ModelFile
{
    public const int Version = 1;

    public const string VersionKey = "format_version", GraphKey = "ir", EncodingKey = "encoding";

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

    /// <summary>Whether a parameter may be absent from a file, and then keeps its starting value.</summary>
    public static bool IsRunningStatistic(string name) =>
        name.EndsWith(".running_mean", StringComparison.Ordinal) || name.EndsWith(".running_var", StringComparison.Ordinal);

    /// <summary>A parameter's value. It is null where an optional one, such as a running statistic, is absent.</summary>
    public static float[]? Weight(SafetensorsReader file, string name, IReadOnlyList<int> shape, bool isOptional = false)
    {
        if (isOptional && !file.Tensors.ContainsKey(name))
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
            throw new ModelFileException(
                file.Name, FileFault.Mismatch, $"its {name} is [{string.Join(", ", tensor.Shape)}], but the network's is [{string.Join(", ", shape)}]");
        }
    }

    /// <summary>
    /// Refuses weights that the network has no place for: leaving out a layer or an input scaling would give wrong answers silently.
    /// </summary>
    public static void CheckNoOthers(SafetensorsReader file, HashSet<string> parameters)
    {
        // PyTorch's batch norm also stores a count, which nothing needs.
        if (file.Tensors.Keys.Except(parameters).FirstOrDefault(name => !name.EndsWith(".num_batches_tracked", StringComparison.Ordinal)) is { } other)
            throw new ModelFileException(file.Name, FileFault.Mismatch, $"it has a tensor {other}, which the network lacks");
    }
}
