using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Training;

public sealed class TrainerTests
{
    private static readonly Recipe Quick = new() { Epochs = 6, BatchSize = 7, LearningRate = 0.05f };

    [Theory]
    [InlineData(Optimizer.AdamW)]
    [InlineData(Optimizer.Sgd)]
    public void Each_optimiser_learns(Optimizer optimizer)
    {
        using Engine engine = Toy.Engine();
        var trainer = new Trainer(engine, new Toy(30), Quick with { Optimizer = optimizer, ClipNorm = 5 });
        Assert.Equal(Outcome.Finished, trainer.Run());
        Score score = Evaluator.Evaluate(engine, new Toy(30, seed: 1));
        Assert.Equal(Enumerable.Range(0, 30).Select(i => i % 3), score.Predictions);
        Assert.Equal(score.Labels, score.Predictions);
        Assert.Equal(30, trainer.State.Step);
        Assert.All(trainer.State.History, epoch => Assert.InRange(epoch.SpikeRates.Single(), 0.01, 0.9));
    }

    [Fact]
    public void The_seed_decides_the_result()
    {
        Assert.Equal(Trained(Quick with { Epochs = 1 }), Trained(Quick with { Epochs = 1 }));
        Assert.NotEqual(Trained(Quick with { Epochs = 1 }), Trained(Quick with { Epochs = 1, Seed = 1 }));
    }

    [Fact]
    public void The_rate_climbs_and_then_follows_a_cosine_whatever_the_length()
    {
        var recipe = new Recipe { LearningRate = 2, WarmUp = 0.2f };
        Assert.Equal([1, 2, 2, 1], new long[] { 0, 1, 2, 6 }.Select(step => recipe.RateAt(step, 10)));
        Assert.Equal(1, recipe.RateAt(600, 1000));
        Assert.InRange(recipe.RateAt(999, 1000), 1e-7, 1e-4);
        Assert.Equal(2, (recipe with { Cosine = false }).RateAt(999, 1000));
    }

    [Fact]
    public void Early_stopping_ends_on_the_best_epochs_weights()
    {
        using Engine engine = Toy.Engine();
        List<float[]> weights = [];
        var trainer = new Trainer(engine, new Toy(30), Quick with { Epochs = 50, Patience = 2 })
        {
            Validation = new Toy(12, seed: 1),
            OnEpoch = _ => weights.Add(Weights.Copy(engine)),
        };
        Assert.Equal(Outcome.StoppedEarly, trainer.Run());
        Assert.Equal(trainer.State.BestEpoch!.Epoch + 2, weights.Count);
        Assert.Equal(weights[^3], Weights.Copy(engine));
    }

    [Fact]
    public void Averaging_ends_on_the_mean_of_every_eighth_step_of_the_last_stretch()
    {
        using Engine engine = Toy.Engine();
        List<float[]> weights = [];
        new Trainer(engine, new Toy(30), Quick with { Epochs = 4, Averaging = 0.5f })
        {
            OnStep = _ => weights.Add(Weights.Copy(engine)),
        }.Run();
        Assert.All(Weights.Copy(engine), (weight, i) => Assert.Equal((weights[11][i] + weights[19][i]) / 2, weight, 1e-6));
    }

    [Fact]
    public void A_run_that_diverges_stops_and_is_not_checkpointed()
    {
        using Engine engine = Toy.Engine();
        var trainer = new Trainer(engine, new Toy(30), Quick with { LearningRate = 1e38f })
        {
            OnCheckpoint = _ => Assert.True(Weights.AreFinite(engine)),
        };
        Assert.Equal(Outcome.Diverged, trainer.Run());
    }

    [Fact]
    public void A_long_epoch_is_checkpointed_on_the_way()
    {
        using Engine engine = Toy.Engine();
        List<long> steps = [];
        new Trainer(engine, new Toy(21), Quick with { Epochs = 1 })
        {
            CheckpointInterval = TimeSpan.Zero,
            OnCheckpoint = state => steps.Add(state.Step),
        }.Run();
        Assert.Equal([1, 2, 3], steps.Distinct());
    }

    [Fact]
    public void A_step_on_generated_code_allocates_nothing()
    {
        using Engine engine = Toy.Engine(interpret: false);
        long[] allocated = new long[100];
        new Trainer(engine, new Toy(700), Quick with { Epochs = 1, Averaging = 1 })
        {
            Augmentation = new Toy.Noise(),
            OnStep = step => allocated[step.Step - 1] = GC.GetAllocatedBytesForCurrentThread(),
        }.Run();
        Assert.Equal(allocated[10], allocated[^1]);
    }

    [Fact]
    public void Three_processes_that_split_odd_batches_end_where_one_does()
    {
        // The last batch has one sample, so two ranks get none.
        Recipe recipe = Quick with { Epochs = 1, Optimizer = Optimizer.Sgd };
        using var barrier = new Barrier(3);
        float[][] parts = new float[3][], results = new float[3][];
        Thread[] ranks = [.. Enumerable.Range(0, 3).Select(
            rank => new Thread(() => results[rank] = Trained(recipe, 15, new Threads(rank, barrier, parts))))];
        Array.ForEach(ranks, rank => rank.Start());
        Array.ForEach(ranks, rank => rank.Join());
        Assert.Equal(results[0], results[2]);
        Assert.All(Trained(recipe, 15), (weight, i) => Assert.Equal(weight, results[0][i], 1e-4));
    }

    private static float[] Trained(Recipe recipe, int samples = 30, ICollective? collective = null)
    {
        using Engine engine = Toy.Engine();
        engine.Collective = collective;
        new Trainer(engine, new Toy(samples), recipe) { Augmentation = new Toy.Noise() }.Run();
        return Weights.Copy(engine);
    }

    private sealed class Threads(int rank, Barrier barrier, float[][] parts) : ICollective
    {
        public int Rank => rank;

        public int Ranks => parts.Length;

        public void Sum(Span<float> values)
        {
            parts[rank] = values.ToArray();
            barrier.SignalAndWait();
            for (int i = 0; i < values.Length; i++)
                values[i] = parts.Sum(part => part[i]);
            barrier.SignalAndWait();
        }
    }
}
