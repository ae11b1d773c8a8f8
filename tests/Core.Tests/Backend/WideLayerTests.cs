using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

/// <summary>A first layer with several bands of inputs, tiles of columns and blocks of frames, none of which comes out even.</summary>
[Trait("Category", "Lanes")]
public class WideLayerTests
{
    private const int Width = 1570, Outputs = 230, Steps = 23, Samples = 3;

    private static readonly EngineOptions Training = new() { Learning = new LearningOptions(), Capacity = Samples };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Crowded_events_give_the_interpreters_gradient_and_update(bool counts)
    {
        var random = new Random(1);
        var builder = new GraphBuilder("wide", Steps);
        Node input = builder.Input(new TensorType(new Shape(Width), counts ? Kind.Sparse : Kind.Spikes, Extent.Varying));
        Model model = random.Weights(builder.Build(builder.Dense("fc", input, Outputs)));

        // Most events fall in the last words, so that an even share of them is an uneven share of the inputs.
        float Event(int i) => random.NextDouble() >= (i % Width > 1400 ? 0.6 : 0.01) ? 0 : counts ? random.Next(1, 4) : 1;
        var inputs = new Inputs(Samples, [.. Enumerable.Range(0, Samples * Steps * Width).Select(Event)]) { Labels = [0, 7, 229] };
        Dictionary<string, float[]> expected = Runs.Gradients(model, Training with { Interpret = true }, inputs);

        foreach ((int threads, float sparsityBias) in new[] { (1, 1000f), (2, 1000f), (7, 1000f), (1, 0f), (3, 0f) })
        {
            using var engine = (GeneratedEngine)EngineFactory.Create(model, Training with { Threads = threads });
            (engine.SparsityBias, engine.Workers.OperationsWorthAThread) = (sparsityBias, 1);
            Runs.AssertClose(expected, engine.Gradients(inputs));

            // The first step of SGD at the rate 1 takes the gradient away.
            engine.Train(engine.Load(inputs), new OptimizerStep(Optimizer.Sgd, Number: 1, LearningRate: 1));
            float[] taken = [.. model.Weights["fc.weight"].Zip(engine.Parameters.Read(Slot.Value, 0), (before, after) => before - after)];
            Runs.AssertClose(expected["grad.fc.weight"], taken);
        }
    }

    [Theory]
    [InlineData(new long[] { 0, 0, 0, 0, 0, 0 }, new[] { 0, 2, 4, 6 })]
    [InlineData(new long[] { 0, 0, 0, 100, 100, 100 }, new[] { 0, 4, 5, 6 })]
    [InlineData(new long[] { 900, 0, 0, 0, 0, 0 }, new[] { 0, 0, 1, 6 })]
    public void Workers_get_equal_shares_of_the_events(long[] counts, int[] expected)
    {
        using var arena = new Arena();
        var tallies = new PerWorker<long>(arena.Allocate<long>(3 * counts.Length), counts.Length);
        Cursor<int> bounds = arena.Allocate<int>(expected.Length);
        counts.CopyTo(tallies[2].Take(counts.Length));

        Assert.Equal(counts.Sum(), Events.Balance(tallies, workers: 3, counts.Length, wordCost: 2, bounds));
        Assert.Equal(expected, bounds.Take(expected.Length).ToArray());
    }
}
