using System.Buffers.Text;
using System.ComponentModel;
using SnnCompiler.Runtime;

namespace SnnCompiler;

// Weights go in and out as the model files of snnc.
public partial class CompiledNetwork
{
    private readonly string ownGraph;
    private Origin origin;

    private protected ChannelScaling? Scaling => origin.Scaling;

    /// <summary>
    /// Writes the network and its weights as a <c>.safetensors</c> model, which <c>snnc</c> can run. The file is never left half-written.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the network and its weights as a <c>.safetensors</c> model.</summary>
    public void Save(Stream destination)
    {
        ThrowIfDisposed();
        ModelFile.Write(destination, [.. ModelFile.Tensors(Engine, Slot.Value), .. Scaling?.Tensors ?? []], origin.Graph, origin.Metadata);
    }

    /// <summary>
    /// Takes the weights of a model that <see cref="Save(string)"/> or <c>snnc train</c> wrote for this network, with the input scaling
    /// that it was trained with.
    /// </summary>
    /// <exception cref="ModelFileException">The file is damaged, or is of another network. The weights are then as they were.</exception>
    public void Load(string path)
    {
        using var file = SafetensorsReader.Open(path);
        Load(file);
    }

    /// <inheritdoc cref="Load(string)"/>
    public void Load(Stream source)
    {
        using var file = SafetensorsReader.Buffer(source.CopyTo, "the stream");
        Load(file);
    }

    /// <summary>For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected void LoadEmbedded(ReadOnlySpan<byte> base64)
    {
        byte[] bytes = new byte[Base64.GetMaxDecodedFromUtf8Length(base64.Length)];
        Base64.DecodeFromUtf8(base64, bytes, out _, out int length);
        using var file = new SafetensorsReader(new MemoryStream(bytes, 0, length), "the embedded model");
        Adopt(name => file.Tensors.ContainsKey(name) ? file.Read(name) : null, file.Metadata);
    }

    /// <summary>Takes the weights that the network was compiled with. A parameter without one keeps its starting value.</summary>
    internal void Adopt(Func<string, float[]?> weightOf, IReadOnlyDictionary<string, string> metadata)
    {
        foreach ((int index, ParameterInfo parameter) in Engine.Info.Parameters.Index())
        {
            if (weightOf(parameter.Name) is { } values)
                Engine.Parameters.Write(Slot.Value, index, values);
        }

        origin = origin with { Metadata = origin.Metadata.UnionBy(metadata, entry => entry.Key).ToDictionary() };
    }

    /// <summary>Called when weights from a file have replaced the network's.</summary>
    private protected virtual void OnLoaded()
    {
    }

    private void Load(SafetensorsReader file)
    {
        ThrowIfDisposed();
        string? graph = ModelFile.GraphOf(file);
        if (graph is not null && GraphOutline.FirstDifference(graph, ownGraph) is var (theirs, ours))
        {
            throw new ModelFileException(
                file.Name, FileFault.Mismatch, $"it is of another network: it has '{theirs}' where this one has '{ours}'");
        }

        // Without IR text, nothing says how a file's input scaling is meant.
        ChannelScaling? scaling = graph is null ? null : ChannelScaling.Read(file, Engine.Info);
        IReadOnlyList<ParameterInfo> parameters = Engine.Info.Parameters;
        IEnumerable<string> ofScaling = scaling?.Tensors.Select(tensor => tensor.Name) ?? [];
        ModelFile.CheckNoOthers(file, [.. parameters.Select(parameter => parameter.Name), .. ofScaling]);
        Dictionary<string, float[]> weights = parameters.ToDictionary(
            parameter => parameter.Name,
            parameter => ModelFile.Weight(file, parameter.Name, parameter.Shape) ?? Initializers.Values(parameter, seed: 0));

        origin = new Origin(graph ?? ownGraph, graph is null ? origin.Metadata : file.Metadata, scaling);
        Adopt(weights.GetValueOrDefault, origin.Metadata);
        OnLoaded();
    }

    /// <summary>What came with the weights, and is saved with them again.</summary>
    private sealed record Origin(string Graph, IReadOnlyDictionary<string, string> Metadata, ChannelScaling? Scaling);
}
