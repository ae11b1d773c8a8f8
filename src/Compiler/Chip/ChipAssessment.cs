using SnnCompiler.Backends.AnpI;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>The accuracy of a network at one point on its way to the chip.</summary>
internal sealed record Stage(string Name, string Meaning, double Accuracy);

/// <summary>How a mapping does on the simulator. Without a <see cref="Score"/>, the counts are those of random samples.</summary>
internal sealed record ChipAssessment(Mapping Mapping, SopCounts Counts)
{
    private const int RandomSamples = 100, DurationSamples = 2000;
    private const float RandomRate = 0.2f;

    public Score? Score { get; init; }

    public IReadOnlyList<Stage> Stages { get; init; } = [];

    public IReadOnlyList<Duration> Durations { get; init; } = [];

    public IReadOnlyList<Diagnostic> Notes { get; init; } = [];

    public double? SourceAccuracy => Stages.Count > 0 ? Stages[0].Accuracy : null;

    public static ChipAssessment Measure(Mapping mapping, Dataset test, int threads)
    {
        using var engine = new ChipEngine(mapping, threads: threads);
        Score score = Runtime.Evaluator.Evaluate(engine, test);
        int steps = mapping.TimeSteps;
        int[] lengths = [steps / 8, steps / 4, steps / 2, steps * 3 / 4, steps, test.Kind == InputKind.Static ? steps * 2 : 0];
        Dataset few = test.Spread(DurationSamples);
        return new ChipAssessment(mapping, engine.InferenceCounts)
        {
            Score = score,
            Durations = [.. lengths.Except([0]).Select(length => Duration.Measure(mapping, length, few, threads))],
        };
    }

    public static ChipAssessment Estimate(Mapping mapping, Action<Diagnostic> report)
    {
        report(Catalog.EnergyWithoutData.With(RandomSamples, RandomRate));
        var rates = new TensorType(new Shape(mapping.Layers[0].Inputs), Kind.Dense, Extent.Constant);
        using var engine = new ChipEngine(mapping with { Input = new InputCoding(rates) }, capacity: 1);
        Batch batch = engine.NewBatch();
        batch.Resize(1);
        var random = new SplitMix(0);
        for (int sample = 0; sample < RandomSamples; sample++)
        {
            foreach (ref float rate in batch.Values(0))
                rate = 2 * RandomRate * random.NextSingle();
            engine.Infer(batch);
        }

        return new ChipAssessment(mapping, engine.InferenceCounts);
    }

    /// <summary>Adds the accuracy of the source network, after each pass that changed what it computes, and on the chip.</summary>
    /// <param name="network">The network that was mapped.</param>
    /// <param name="afterPass">Its model after each pass.</param>
    /// <param name="test">The samples that the chip was scored on.</param>
    /// <param name="options">How to run the models.</param>
    public ChipAssessment WithStages(Network network, IReadOnlyDictionary<string, Model> afterPass, Dataset test, EngineOptions options)
    {
        double Accuracy(Model model)
        {
            using Engine engine = (network with { Model = model }).CreateEngine(options);
            return Runtime.Evaluator.Evaluate(engine, test).Accuracy;
        }

        List<Stage> stages = [];
        if (network.Source is { } source)
        {
            stages.Add(new("float", "the source network", source.SourceAccuracy(test)));
            stages.Add(new("spiking", "with spikes in and between the layers", Accuracy(afterPass[UnrollDense.Name])));
        }
        else
        {
            stages.Add(new("spiking", "the source network", Accuracy(network.Model)));
            if (afterPass[EncodeSpikes.Name].Graph.Nodes.Count != network.Graph.Nodes.Count)
                stages.Add(new("encoded", "with its input as spikes", Accuracy(afterPass[EncodeSpikes.Name])));
        }

        // An exact rewrite gives the same spikes, but it is still measured where there was one.
        bool isRewritten = !Mapping.RewriteExact || Mapping.Layers.Any(layer => layer.AuxiliaryNeurons > 0);
        stages.Add(new("rewritten", "with the chip's neurons", isRewritten ? Accuracy(afterPass[UnrollDense.Name]) : stages[^1].Accuracy));
        return this with { Stages = [.. stages, new("quantised", "on the simulator", Score!.Accuracy)] };
    }
}
