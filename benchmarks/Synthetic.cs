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
            {
                float[] spikes = [.. new float[info.TimeSteps * info.InputSize].Select(_ => random.NextDouble() < spikeRate ? 1f : 0)];
                Feeder.Pack(spikes, info.InputSize, Batch.Spikes(sample));
                continue;
            }

            // Uniform, with the variance 1 of a standardised image.
            foreach (ref float value in Batch.Values(sample))
                value = (3.4f * random.NextSingle()) - 1.7f;
        }
    }

    public GeneratedEngine Engine { get; }

    public Batch Batch { get; }

    public double Train(float rate) => Engine.Train(Batch, new OptimizerStep(Optimizer.AdamW, ++steps, rate));

    /// <summary>Whether the last run gave every sample its label.</summary>
    public bool IsRight() => Enumerable.Range(0, Batch.Count).All(sample => Engine.Predict(sample) == Batch.Labels[sample]);

    public bool InfersRight()
    {
        Engine.Infer(Batch);
        return IsRight();
    }

    public void Dispose() => Engine.Dispose();
}
