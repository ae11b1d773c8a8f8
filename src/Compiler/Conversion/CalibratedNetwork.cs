using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A float network with its input scaling and the ranges of its activations: all that conversion needs.</summary>
internal sealed class CalibratedNetwork
{
    private readonly Model imported;
    private readonly FloatSource source;
    private readonly ConversionOptions options;
    private readonly DataScaling scaling;
    private readonly (Samples Samples, Scores Scores)? calibration;

    private CalibratedNetwork(OnnxImport import, Dataset? data, ConversionOptions options, Action<Diagnostic> report)
    {
        (imported, source, this.options) = (import.Model, import.Source!, options);
        Shape input = imported.Graph.Input.Shape;
        if (data is null)
        {
            scaling = options.Scaling is null ? DataScaling.Unit : DataScaling.Parse(options.Scaling, input, null);
            Ranges = DataFreeConversion.Ranges(Float, report);
            return;
        }

        using var reference = new Reference(imported, source, options, report);
        var samples = Samples.Drawn(data, input);
        scaling = options.Scaling is null
            ? ScalingSearch.Run(reference, input, samples, report)
            : DataScaling.Parse(options.Scaling, input, samples);

        // No number of steps reproduces a file's rounding, so the steps are chosen against the network without it.
        Scores scores = source.Rounds ? reference.ScoreImported(samples, scaling) : reference.Score(samples, scaling);
        if (scores.Accuracy < Math.Min(0.55, 3.0 / scores.Classes))
            report(Catalog.ModelGuesses.With(scores.Accuracy));
        (calibration, Ranges) = ((samples, scores), reference.Measure(samples, scaling));
        float[] fed = scaling.Apply(samples);
        imported = imported.With(DropIdleClips.Run(imported.Graph, fed.Min(), fed.Max()));
    }

    /// <summary>The name of the input scaling.</summary>
    public string Scaling => scaling.Name;

    /// <summary>The range of each activation, by its name.</summary>
    public IReadOnlyDictionary<string, ActivationRange> Ranges { get; }

    /// <summary>The float network with the scaling in it, so that it takes data as it comes.</summary>
    public Model Float => scaling.Apply(imported);

    /// <summary>Calibrates the float network of <paramref name="import"/> on data or, without any, on stated assumptions.</summary>
    public static CalibratedNetwork Of(OnnxImport import, Dataset? data, ConversionOptions options, Action<Diagnostic> report)
    {
        FloatSource source = import.Source ?? throw new ArgumentException("The network spikes already.", nameof(import));
        if (data is { Shape: [> 1, _, _] } && new Shape(data.Shape) != import.Model.Graph.Input.Shape)
            import = FloatImporter.Import(source.File, _ => { }, new Shape(data.Shape));
        return new CalibratedNetwork(import, data, options, report);
    }

    /// <summary>The spiking network, with as many steps as keep its accuracy. A network with no activation stays as it is.</summary>
    public Model ToSpiking(Action<Diagnostic> report)
    {
        if (Ranges.Count == 0)
            return Retarget.Steps(Float, options.TimeSteps ?? 1);
        Model spiking = Convert(RateConversion.Passes(Ranges));
        RateConversion.ReportTrackers(spiking.Graph, report);
        int? steps = options.TimeSteps;
        if (steps is null && calibration is var (samples, scores))
            steps = StepSearch.Run(spiking, samples, scores, options, report);
        return Retarget.Steps(spiking, steps ?? DataFreeConversion.TimeSteps);
    }

    /// <summary>The spiking network in the form that a chip can take. The chip's back end chooses its steps.</summary>
    public Model ToPlainSpiking() => Convert(RateConversion.PlainPasses(Ranges));

    /// <summary>The accuracy of the float model, from its own file.</summary>
    public double SourceAccuracy(Dataset data)
    {
        using var reference = new Reference(imported, source, options, _ => { });
        return Samples.Chunks(data, imported.Graph.Input.Shape)
            .Sum(samples => reference.Score(samples, scaling).Accuracy * samples.Count) / data.Count;
    }

    // The scaling comes last, so that it stays a node of its own, which spike encoding and fine-tuning can tell from the weights.
    private Model Convert(IEnumerable<Pass> passes) =>
        passes.Append(new Pass("scale-input", scaling.Apply)).Run(imported, options.AfterPass);
}
