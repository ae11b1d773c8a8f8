using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

[Trait("Category", "Lanes")]
public class EngineTests
{
    // Its first dense layer is large enough that workers split its inputs, and update its weights in the gradient kernel.
    private static readonly Graph Wide = Networks.Of("2x8x8-16C3-P2-140-3", steps: 3, events: true);
    private static readonly EngineOptions Training = new() { Learning = new LearningOptions(), Capacity = 4, Threads = 2 };

    [Theory]
    [InlineData(Optimizer.AdamW, 0f, 0f)]
    [InlineData(Optimizer.AdamW, 0f, 1000f)]
    [InlineData(Optimizer.AdamW, 0.1f, 1f)]
    [InlineData(Optimizer.Sgd, 0f, 1000f)]
    [InlineData(Optimizer.Sgd, 0.1f, 1f)]
    public void Training_steps_follow_PyTorchs_optimisers(Optimizer optimizer, float clip, float sparsityBias)
    {
        const float Rate = 0.01f, Decay = 0.1f;
        var random = new Random(1);
        using GeneratedEngine engine = Start(random.Weights(Wide), sparsityBias);
        int[] trained = [.. Enumerable.Range(0, engine.Info.Parameters.Count).Where(i => engine.Info.Parameters[i].IsTrainable)];
        float[] All(Slot slot) => [.. trained.SelectMany(i => engine.Parameters.Read(slot, i))];
        static IEnumerable<float> Decays(ParameterInfo info) => Enumerable.Repeat(info.Shape.Count > 1 ? Decay : 0, info.Size);
        float[] decays = [.. trained.SelectMany(i => Decays(engine.Info.Parameters[i]))];
        double[] m = new double[decays.Length], v = new double[decays.Length];
        for (int step = 1; step <= 3; step++)
        {
            Batch batch = engine.Load(random.Inputs(Wide, 4));
            engine.ComputeGradients(batch);
            (float[] w, float[] gradient) = (All(Slot.Value), All(Slot.Gradient));
            double scale = clip == 0 ? 1 : clip / Math.Sqrt(gradient.Sum(g => (double)g * g));
            Assert.True(scale <= 1);
            float Change(int i)
            {
                double g = gradient[i] * scale;
                if (optimizer == Optimizer.Sgd)
                    return (float)(-Rate * (m[i] = (0.9 * m[i]) + g + (decays[i] * w[i])));
                (m[i], v[i]) = ((0.9 * m[i]) + (0.1 * g), (0.999 * v[i]) + (0.001 * g * g));
                double mean = m[i] / (1 - Math.Pow(0.9, step)), variance = v[i] / (1 - Math.Pow(0.999, step));
                return (float)(-Rate * ((decays[i] * w[i]) + (mean / (Math.Sqrt(variance) + 1e-8))));
            }

            engine.Train(batch, new OptimizerStep(optimizer, step, Rate, Decay, clip));
            float[] changes = [.. All(Slot.Value).Zip(w, (after, before) => after - before)];
            Runs.AssertClose([.. Enumerable.Range(0, w.Length).Select(Change)], changes, floor: 2e-7f);
        }
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(1000f)]
    public void Workers_that_split_a_wide_layers_inputs_agree_with_the_interpreter(float sparsityBias)
    {
        (Model model, Inputs inputs) = new Random(2).ClearOfThresholds(Wide, 3);
        Dictionary<string, float[]> expected = Runs.Gradients(model, Training with { Interpret = true }, inputs);
        foreach (int threads in new[] { 1, 3, 7 })
        {
            using GeneratedEngine engine = Start(model, sparsityBias, threads);
            Runs.AssertClose(expected, engine.Gradients(inputs));
        }
    }

    [Fact]
    public void The_same_seed_and_threads_give_the_same_bits()
    {
        static float[] Train()
        {
            var random = new Random(3);
            using GeneratedEngine engine = Start(random.Weights(Wide), threads: 3);
            for (int step = 1; step <= 10; step++)
                engine.Train(engine.Load(random.Inputs(Wide, 4)), new OptimizerStep(Optimizer.AdamW, step, 0.01f));
            return engine.Parameters.All(Slot.Value).ToArray();
        }

        Assert.Equal(Train(), Train());
    }

    [Fact]
    public void A_training_step_allocates_nothing()
    {
        var random = new Random(4);
        using GeneratedEngine engine = Start(random.Weights(Wide), threads: 1);
        Batch batch = engine.Load(random.Inputs(Wide, 4));
        long Step(int number)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            engine.Train(batch, new OptimizerStep(Optimizer.AdamW, number, 0.001f));
            engine.Predict(0);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Step(1);
        Assert.Equal(0, Step(2));
    }

    [Fact]
    public void An_empty_share_of_a_batch_has_no_gradient()
    {
        var random = new Random(5);
        using GeneratedEngine engine = Start(random.Weights(Wide));
        Batch batch = engine.Load(random.Inputs(Wide, 4));
        engine.ComputeGradients(batch);
        batch.Resize(0, total: 1, first: 0);
        Assert.Equal(0, engine.ComputeGradients(batch));
        Assert.All(engine.Parameters.All(Slot.Gradient).ToArray(), gradient => Assert.Equal(0, gradient));
    }

    [Fact]
    public void A_label_outside_the_classes_is_refused()
    {
        var random = new Random(6);
        using GeneratedEngine engine = Start(random.Weights(Wide));
        Assert.Throws<ArgumentException>(() => engine.ComputeGradients(engine.Load(random.Inputs(Wide, 1) with { Labels = [3] })));
    }

    [Theory]
    [InlineData(new[] { 0f, 1, 1, 0, 1, 1, 1, 0, 0 }, 1)]
    [InlineData(new[] { 0f, 1, 1.5f, 0, 0, 0, 0, 0, 0 }, 2)]
    [InlineData(new[] { 1f, 0, 0, 0, 9, 0, 0, 0, 9 }, 0)]
    [InlineData(new[] { 1f, 0, 0, 0, 1, 0, 0, 1, 0 }, 1)]
    [InlineData(new[] { -1f, -3, 0.1f, 0, 0, 0, 0, 0, 0 }, 2)]
    public void Spikes_vote_by_count_then_by_time_then_by_current(float[] currents, int expected)
    {
        var builder = new GraphBuilder("vote", timeSteps: 3);
        Node input = builder.Input(new TensorType(new Shape(3), Kind.Dense, Extent.Varying));
        Graph graph = builder.Build(builder.Add("out", new Op.Neuron(Neurons.Aft(0, 0)), input));
        using Engine engine = EngineFactory.Create(graph, new EngineOptions());
        engine.Infer(engine.Load(new Inputs(1, currents)));
        Assert.Equal(expected, engine.Predict(0));
    }

    private static GeneratedEngine Start(Model model, float sparsityBias = 1, int threads = 2)
    {
        var engine = (GeneratedEngine)EngineFactory.Create(model, Training with { Threads = threads });
        (engine.SparsityBias, engine.Workers.OperationsWorthAThread) = (sparsityBias, 1);
        return engine;
    }
}
