using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Benchmarks;

/// <summary>A freshly initialised network with one random batch.</summary>
internal sealed class Synthetic : IDisposable
{
    private long steps;

    public Synthetic(Graph graph, EngineOptions options, double spikeRate = 0.05)
    {
        Engine = (GeneratedEngine)EngineFactory.Create(graph, options with { WarmUp = true });
        Initializers.Initialize(Engine, seed: 0);
        Batch = Engine.NewBatch();
        Batch.Resize(options.Capacity);
        var random = new Random(0);
        NetworkInfo info = Engine.Info;
        for (int sample = 0; sample < Batch.Count; sample++)
        {
            Batch.Labels[sample] = sample % info.Output.Size;
            if (info.Input == InputKind.Spikes)
                Feeder.Pack([.. Enumerable.Range(0, info.TimeSteps * info.InputSize).Select(_ => random.NextDouble() < spikeRate ? 1f : 0)], info.InputSize, Batch.Spikes(sample));
            for (int i = 0; info.Input != InputKind.Spikes && i < Batch.Values(sample).Length; i++)
                Batch.Values(sample)[i] = (3.4f * random.NextSingle()) - 1.7f;
        }
    }

    public GeneratedEngine Engine { get; }

    public Batch Batch { get; }

    public double Train(float rate, Optimizer optimizer = Optimizer.AdamW) => Engine.Train(Batch, new OptimizerStep(optimizer, ++steps, rate));

    public void Dispose() => Engine.Dispose();
}
