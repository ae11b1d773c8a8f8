using SnnCompiler.Runtime;
using SnnCompiler.Tests.Training;

namespace SnnCompiler.Tests.Files;

public sealed class CheckpointTests
{
    private static readonly Recipe Recipe =
        new() { Epochs = 3, BatchSize = 7, LearningRate = 0.02f, Averaging = 0.9f, WarmUp = 0.1f, Seed = 5 };

    private static readonly Dictionary<string, string> Settings = new() { ["--lr"] = "0.02" };

    [Theory]
    [InlineData(1, true)]
    [InlineData(5, true)]
    [InlineData(8, false)]
    [InlineData(15, false)]
    public void A_run_that_stops_anywhere_resumes_to_the_same_bits(int stop, bool validates)
    {
        using Engine whole = Toy.Engine(), first = Toy.Engine(), second = Toy.Engine(seed: 99);
        Trainer unbroken = TrainerOf(whole, validates);
        unbroken.Run();

        Trainer resumed = TrainerOf(second, validates, Restore(Stopped(first, stop, validates), second));
        Assert.Equal(stop, resumed.State.Step);
        Assert.Equal(Outcome.Finished, resumed.Run());
        Assert.Equal(Weights.Copy(whole), Weights.Copy(second));
        Assert.Equal(unbroken.State.History.Select(Figures), resumed.State.History.Select(Figures));

        static (double, double, double?, double) Figures(EpochMetrics epoch) =>
            (epoch.Loss, epoch.Accuracy, epoch.ValidationAccuracy, epoch.SpikeRates[0]);
    }

    [Fact]
    public void One_flipped_bit_in_the_weights_is_noticed()
    {
        using Engine engine = Toy.Engine();
        byte[] bytes = Stopped(engine, 2, validates: false);
        bytes[^100] ^= 1;
        Assert.Contains("checksum", Assert.Throws<ModelFileException>(() => Restore(bytes, engine)).Message);
    }

    [Fact]
    public void A_mutated_checkpoint_is_refused_or_gives_the_same_state()
    {
        using Engine engine = Toy.Engine();
        byte[] sound = Stopped(engine, 8, validates: true);
        float[] weights = Weights.Copy(engine);
        foreach (byte[] bytes in Mutations.Of(sound, 1000))
        {
            Exception? fault = Record.Exception(() => Assert.Equal(8, Restore(bytes, engine).Step));
            Assert.True(fault is ModelFileException || (fault is null && weights.SequenceEqual(Weights.Copy(engine))), $"{fault}");
        }
    }

    private static Trainer TrainerOf(Engine engine, bool validates, TrainingState? state = null, Action<StepMetrics>? onStep = null) =>
        new(engine, new Toy(30), Recipe)
        {
            Validation = validates ? new Toy(12, seed: 1) : null,
            Augmentation = new Toy.Noise(),
            State = state ?? new TrainingState(engine.SpikeCounts.Length),
            OnStep = onStep,
        };

    private static byte[] Stopped(Engine engine, int steps, bool validates)
    {
        // A trainer looks at the token before a step, and stops after it.
        using var cancellation = new CancellationTokenSource();
        void Before(long step) => (step == steps ? cancellation : null)?.Cancel();
        Trainer trainer = TrainerOf(engine, validates, onStep: done => Before(done.Step + 1));
        Before(1);
        Assert.Equal(Outcome.Cancelled, trainer.Run(cancellation.Token));
        var stream = new MemoryStream();
        Checkpoint.Write(stream, engine, trainer.State, Settings);
        return stream.ToArray();
    }

    private static TrainingState Restore(byte[] bytes, Engine engine)
    {
        using var file = new SafetensorsReader(new MemoryStream(bytes), "test");
        TrainingState state = Checkpoint.Restore(file, engine);
        Assert.Equal(Settings, Checkpoint.Settings(file));
        return state;
    }
}
