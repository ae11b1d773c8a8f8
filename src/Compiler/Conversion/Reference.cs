using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>
/// The float model that a conversion is held to: its own file in ONNX Runtime, which shares no code with the importer.
/// Where ONNX Runtime cannot run the file, the imported network stands in.
/// </summary>
internal sealed class Reference(Model model, FloatSource source, ConversionOptions options, Action<Diagnostic> report) : IDisposable
{
    private const int MostMeasured = 1 << 24;

    private ReferenceSession? session;
    private Engine? engine;
    private bool isRefused;

    public Scores Score(Samples samples, DataScaling scaling)
    {
        float[] values = scaling.Apply(samples);
        float[]? scores = Try(() => (session ??= new ReferenceSession(source, [source.Scores], options.Threads)).Run(values)[0]);
        return scores is null ? ScoreImported(samples, scaling) : new Scores(scores, samples.Labels);
    }

    public Scores ScoreImported(Samples samples, DataScaling scaling)
    {
        engine ??= EngineFactory.Create(model, options.EngineFor(model.Graph));
        return new Scores([.. EngineOutputs.Of(engine, scaling.Apply(samples)).SelectMany(output => output)], samples.Labels);
    }

    public Dictionary<string, ActivationRange> Measure(Samples samples, DataScaling scaling)
    {
        IReadOnlyList<Node> layers = Activation.In(model.Graph);
        if (layers.Count == 0)
            return [];
        float[][]? values = layers.Count != source.Activations.Count ? null : Try(() =>
        {
            using var tapped = new ReferenceSession(source, source.Activations, options.Threads);
            return tapped.Run(scaling.Apply(samples.Take((int)Math.Max(8, MostMeasured / layers.Sum(layer => (long)layer.Shape.Size)))));
        });
        return values is null
            ? RateConversion.Measure(model, scaling.Apply(samples.Take(RateConversion.AffordableSamples(model.Graph, samples.Count))))
            : layers.Zip(values).ToDictionary(layer => layer.First.Name, layer => ActivationRange.Of(layer.First, layer.Second));
    }

    public void Dispose()
    {
        session?.Dispose();
        engine?.Dispose();
    }

    private T? Try<T>(Func<T> run)
        where T : class
    {
        try
        {
            return isRefused ? null : run();
        }
        catch (NotSupportedException fault)
        {
            isRefused = true;
            report(Catalog.RuntimeUnavailable.With(string.Concat(fault.Message.Split('\n')[0].Take(200)).TrimEnd('.', ' ', '\r')));
            return null;
        }
    }
}
