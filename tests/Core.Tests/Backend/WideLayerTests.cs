using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

/// <summary>A layer with several bands of inputs, tiles of columns and blocks of frames, none of which comes out even.</summary>
[Trait("Category", "Lanes")]
public class WideLayerTests
{
    private const int Width = 1570, Outputs = 230, Samples = 3;

    private static readonly EngineOptions Training = new() { Learning = new LearningOptions(), Capacity = Samples };

    // With 230 steps, the incoming gradient outgrows the cache: bands are wider, and frames come in several blocks.
    [Theory]
    [InlineData(false, 23)]
    [InlineData(true, 23)]
    [InlineData(true, 5)]
    [InlineData(false, 230)]
    public void Crowded_events_give_the_interpreters_gradient_and_update(bool counts, int steps)
    {
        // Most events fall in the last words, so that an even share of them is an uneven share of the inputs.
        var random = new Random(1);
        float Event(int i) => random.NextDouble() >= (i % Width > 1400 ? 0.6 : 0.01) ? 0 : counts ? random.Next(1, 4) : 1;
        AssertLikeTheInterpreter(counts ? Kind.Sparse : Kind.Spikes, steps, Event);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(0.5, 23)]
    [InlineData(0.02, 47)]
    [InlineData(1, 2)]
    [InlineData(0, 2)]
    public void Values_on_a_background_give_the_interpreters_gradient_and_update(double share, int steps)
    {
        // Later frames go below the first one's least value, which is taken for the background.
        var random = new Random(2);
        float Value(int i) => random.NextDouble() >= share ? -0.8f : (2 * random.NextSingle()) - (i < Width ? 0.8f : 1.5f);
        AssertLikeTheInterpreter(Kind.Dense, steps, Value);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_hidden_layer_passes_on_the_interpreters_gradient(bool onCycle)
    {
        var builder = new GraphBuilder("hidden", timeSteps: 3);
        Node current = builder.Dense("first", builder.Input(new TensorType(new Shape(9), Kind.Spikes, Extent.Varying)), 330);
        Node? earlier = onCycle ? builder.Open("earlier", new Op.Delay(current.Shape)) : null;
        if (earlier is not null)
            current = builder.Add("sum", new Op.Add(), current, builder.Dense("back", earlier, 330));
        Node spikes = builder.Add("spikes", new Op.Neuron(Neurons.Aft(tau: 0.5f, alpha: 0.3f)), current);
        if (earlier is not null)
            builder.Connect(earlier, spikes);
        (Model model, Inputs inputs) = new Random(4).ClearOfThresholds(builder.Build(builder.Dense("fc", spikes, Outputs)), Samples, 0.5);
        Dictionary<string, float[]> expected = Runs.Gradients(model, Training with { Interpret = true }, inputs);

        Assert.Contains(expected["grad.first.weight"], gradient => gradient != 0);
        foreach (GeneratedEngine engine in Engines(model))
            Runs.AssertClose(expected, engine.Gradients(inputs));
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

    /// <summary>The event kernels, with up to more workers than words of inputs, and then the dense ones.</summary>
    private static IEnumerable<GeneratedEngine> Engines(Model model)
    {
        foreach ((int threads, float sparsityBias) in new[] { (1, 1000f), (2, 1000f), (7, 1000f), (30, 1000f), (1, 0f), (3, 0f) })
        {
            using var engine = (GeneratedEngine)EngineFactory.Create(model, Training with { Threads = threads });
            (engine.SparsityBias, engine.Workers.OperationsWorthAThread) = (sparsityBias, 1);
            yield return engine;
        }
    }

    private static void AssertLikeTheInterpreter(Kind kind, int steps, Func<int, float> value)
    {
        var builder = new GraphBuilder("wide", steps);
        Node input = builder.Input(new TensorType(new Shape(Width), kind, Extent.Varying));
        Model model = new Random(1).Weights(builder.Build(builder.Dense("fc", input, Outputs)));
        var inputs = new Inputs(Samples, [.. Enumerable.Range(0, Samples * steps * Width).Select(value)]) { Labels = [0, 7, 229] };
        Dictionary<string, float[]> expected = Runs.Gradients(model, Training with { Interpret = true }, inputs);

        foreach (GeneratedEngine engine in Engines(model))
        {
            Runs.AssertClose(expected, engine.Gradients(inputs));

            // The first step of SGD at the rate 1 takes the gradient away.
            engine.Train(engine.Load(inputs), new OptimizerStep(Optimizer.Sgd, Number: 1, LearningRate: 1));
            float[] weights = engine.Parameters.Read(Slot.Value, 0);
            Runs.AssertClose(expected["grad.fc.weight"], [.. model.Weights["fc.weight"].Zip(weights, (before, after) => before - after)]);

            // Padding that learned would add to every later sum.
            float[] padded = engine.Parameters.Of(Slot.Value, 0).Take(engine.Parameters.LengthOf(0)).ToArray();
            Assert.Equal(weights.Count(weight => weight != 0), padded.Count(weight => weight != 0));
        }
    }
}
