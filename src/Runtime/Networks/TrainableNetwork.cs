using System.ComponentModel;
using SnnCompiler.Runtime;

namespace SnnCompiler;

/// <summary>A network that also learns. Its settings start as the defaults that <c>snnc train</c> has for it.</summary>
public class TrainableNetwork : CompiledNetwork
{
    private SplitMix chance;
    private long steps;

    /// <summary>For generated code only.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected internal TrainableNetwork(
        Func<int, int, Engine> createEngine, string graph, string rule, int seed, int batchSize, int threads)
        : base(createEngine, graph, rule, seed, batchSize, threads) => chance = new SplitMix((ulong)seed);

    /// <summary>How gradients become updates. Setting it forgets the momentum.</summary>
    public Optimizer Optimizer
    {
        get;
        set => (field, steps) = (Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(value)), 0);
    }

    /// <summary>The rate of <see cref="Train"/>, and the rate at which <see cref="Fit"/> starts.</summary>
    public float LearningRate { get; set => field = NotNegative(value); }

    /// <summary>The decay of weights. Biases and norms do not decay.</summary>
    public float WeightDecay { get; set => field = NotNegative(value); }

    /// <summary>The largest norm of all gradients together, or 0 for no limit.</summary>
    public float ClipNorm { get; set => field = NotNegative(value); }

    /// <summary>
    /// Makes one training step on up to <see cref="CompiledNetwork.BatchSize"/> samples, and gives their mean loss. It allocates nothing.
    /// </summary>
    public double Train(ReadOnlySpan<float> samples, ReadOnlySpan<int> labels)
    {
        CheckLabelled(samples, labels);
        if (labels.Length > BatchSize)
        {
            throw new ArgumentException(
                $"A step takes at most {BatchSize} samples, not {labels.Length}. Call Fit, or make the network with a larger batch size.",
                nameof(labels));
        }

        if (steps++ == 0)
            Weights.ForgetMoments(Engine);
        Batch batch = Fill(samples);
        labels.CopyTo(batch.Labels);
        batch.Seed = chance.Next();
        return Engine.Train(batch, new OptimizerStep(Optimizer, steps, LearningRate, WeightDecay, ClipNorm));
    }

    /// <summary>Trains on shuffled batches from the present weights, while the learning rate falls to zero along a cosine.</summary>
    /// <param name="samples">The samples, one after another.</param>
    /// <param name="labels">The class of each sample.</param>
    /// <param name="epochs">The number of passes over the samples.</param>
    /// <param name="progress">Called on this thread after each batch.</param>
    /// <param name="cancellation">Stops training after a batch. What has been learned stays.</param>
    /// <returns>The progress after the last batch.</returns>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    /// <exception cref="NotFiniteNumberException">Training diverged.</exception>
    public unsafe FitProgress Fit(
        ReadOnlySpan<float> samples, ReadOnlySpan<int> labels, int epochs,
        Action<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        CheckLabelled(samples, labels);
        ArgumentOutOfRangeException.ThrowIfLessThan(epochs, 1);
        cancellation.ThrowIfCancellationRequested();
        var recipe = new Recipe
        {
            Optimizer = Optimizer,
            LearningRate = LearningRate,
            WeightDecay = WeightDecay,
            ClipNorm = ClipNorm,
            BatchSize = BatchSize,
            Epochs = epochs,
            Seed = chance.Next(int.MaxValue),
        };

        FitProgress last = default;
        steps = 0;
        fixed (float* values = samples)
        fixed (int* classes = labels)
        {
            var data = new PinnedDataset(Engine.Info, Scaling, values, classes, labels.Length);
            var trainer = new Trainer(Engine, data, recipe) { OnStep = Report };
            return trainer.Run(cancellation) switch
            {
                Outcome.Cancelled => throw new OperationCanceledException(cancellation),
                Outcome.Diverged => throw new NotFiniteNumberException(
                    "The loss is not finite. Check the samples, lower LearningRate or set ClipNorm, and start afresh."),
                _ => last,
            };
        }

        void Report(StepMetrics step)
        {
            last = new FitProgress
            {
                Epoch = step.Epoch,
                EndsEpoch = step.Step % (step.Steps / epochs) == 0,
                Done = (double)step.Step / step.Steps,
                Loss = step.Loss,
                Accuracy = step.Accuracy,
            };
            progress?.Invoke(last);

            // The trainer is about to touch the engine's memory again.
            ThrowIfDisposed();
        }
    }

    private protected override void OnLoaded() => steps = 0;

    private static float NotNegative(float value) => float.IsFinite(value) && value >= 0
        ? value
        : throw new ArgumentOutOfRangeException(nameof(value), value, "The value must be finite and not negative.");
}
