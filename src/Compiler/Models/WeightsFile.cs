using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A safetensors file: a trained model, or bare weights, which have no <paramref name="Graph"/>.</summary>
internal sealed record WeightsFile(string Path, Graph? Graph, IReadOnlyDictionary<string, string> Metadata)
{
    /// <summary>Reads the header. The tensors wait until there is a network to check them against.</summary>
    public static WeightsFile Open(string path) => Read(path, file =>
        new WeightsFile(path, ModelFile.GraphOf(file) is { } text ? GraphParser.Parse(text) : null, file.Metadata));


    /// <summary>Gives a model these weights, and the input scaling and encoding that they were trained with.</summary>
    public Model ApplyTo(Model model) => Read(Path, file =>
    {
        // The placeholders only give the parameters their shapes.
        float[] Placeholder(string name) => new float[Math.Clamp(file.Tensors[name].Size, 1, model.Graph.Input.Shape.Channels)];
        bool Brings(string name) => file.Tensors.ContainsKey(name) && !model.Graph.Contains(name);

        if (Brings(InputScaling.Scale))
            model = InputScaling.Apply(model, Placeholder(InputScaling.Scale), Placeholder(InputScaling.Scale));
        if (Graph?.Contains(EncodeSpikes.Encoder) == true)
            model = EncodeSpikes.Run(
                model, Brings(EncodeSpikes.Low) ? new InputRange(Placeholder(EncodeSpikes.Low), Placeholder(EncodeSpikes.Low)) : null);

        var weights = new Dictionary<string, float[]>();
        foreach (Node parameter in model.Graph.Parameters)
        {
            if (ModelFile.Weight(file, parameter.Name, parameter.Shape) is not { } values)
                continue;
            weights[parameter.Name] = Array.TrueForAll(values, float.IsFinite)
                ? values
                : throw Catalog.WeightNotFinite.With(parameter.Name).ToException();
        }

        ModelFile.CheckNoOthers(file, [.. weights.Keys]);
        return new Model(model.Graph, weights);
    });

    private static T Read<T>(string path, Func<SafetensorsReader, T> read) => Blame.On(path, () =>
    {
        try
        {
            ModelFormats.Head(path);
            using var file = SafetensorsReader.Open(path);
            return read(file);
        }
        catch (ModelFileException fault)
        {
            throw KnownFaults.Of(fault).ToException();
        }
    });
}
