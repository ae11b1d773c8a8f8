using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

internal enum Outcome
{
    Finished,
    StoppedEarly,
    Cancelled,

    /// <summary>The loss or a weight is not finite. The state is not checkpointed, so the last checkpoint stays sound.</summary>
    Diverged,
}

/// <summary>
/// Trains an engine from the weights that it has. Where <see cref="Engine.Collective"/> is set, every process runs a trainer on the same
/// data and takes its share of each batch; they all see the same metrics and stop at the same step.
/// </summary>
internal sealed class Trainer(Engine engine, Dataset data, Recipe recipe)
{
    private const int LossSlot = 0, CorrectSlot = 1, StopSlot = 2, SpikeSlots = 3;

    private readonly long stepsPerEpoch = ((long)data.Count + recipe.BatchSize - 1) / recipe.BatchSize;
    private readonly float[] tally = new float[SpikeSlots + engine.SpikeCounts.Length];

    public Dataset? Validation { get; init; }

    public IAugmentation? Augmentation { get; init; }

    /// <summary>A fresh state, or one from a checkpoint, whose weights and moments the engine must then hold.</summary>
    public TrainingState State { get; init; } = new(engine.SpikeCounts.Length);

    /// <summary>Called after each step, so it must be quick.</summary>
    public Action<StepMetrics>? OnStep { get; init; }

    public Action<EpochMetrics>? OnEpoch { get; init; }

    /// <summary>Called after each epoch, each <see cref="CheckpointInterval"/> within one, and on cancellation.</summary>
    public Action<TrainingState>? OnCheckpoint { get; init; }

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromMinutes(3);

    private long Steps => stepsPerEpoch * recipe.Epochs;

    private bool IsOutOfPatience =>
        recipe.Patience > 0 && State.BestEpoch is { } best && State.History.Count - best.Epoch >= recipe.Patience;

    /// <summary>
    /// Trains to the end of the schedule. A run that ends well leaves the best or averaged weights in the engine, if the recipe asks.
    /// </summary>
    public Outcome Run(CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(data.Count);
        if (State.Step == 0)
            Weights.ForgetMoments(engine);

        var feeder = new Feeder(engine, data, Augmentation);
        int[] order = new int[data.Count];
        while (State.History.Count < recipe.Epochs && !IsOutOfPatience)
        {
            Outcome outcome = RunEpoch(feeder, order, cancellation);
            if (outcome == Outcome.Diverged || !Weights.AreFinite(engine))
                return Outcome.Diverged;
            if (outcome == Outcome.Finished)
                CloseEpoch();
            OnCheckpoint?.Invoke(State);
            if (outcome == Outcome.Cancelled)
                return outcome;
        }

        (State.Best ?? State.Average)?.CopyTo(engine.Parameters.All(Slot.Value));
        return State.History.Count < recipe.Epochs ? Outcome.StoppedEarly : Outcome.Finished;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome RunEpoch(Feeder feeder, int[] order, CancellationToken cancellation)
    {
        int epoch = State.History.Count + 1;
        EpochTotals totals = State.Totals;
        long clock = Stopwatch.GetTimestamp(), saved = clock;
        SplitMix chance = new SplitMix((ulong)recipe.Seed).Fork(epoch);
        SplitMix augmenting = chance.Fork("augment"), dropping = chance.Fork("dropout");
        chance.Permute(order);
        while (totals.Samples < order.Length)
        {
            feeder.Fill(order.AsSpan(totals.Samples, Math.Min(recipe.BatchSize, order.Length - totals.Samples)), augmenting);
            feeder.Batch.Seed = dropping.Fork(State.Step).Next();
            TrainOn(feeder.Batch, totals, cancellation.IsCancellationRequested);
            if (!float.IsFinite(tally[LossSlot]))
                return Outcome.Diverged;

            long now = Stopwatch.GetTimestamp();
            totals.Seconds += (double)(now - clock) / Stopwatch.Frequency;
            clock = now;
            OnStep?.Invoke(new StepMetrics(epoch, State.Step, Steps, totals.Loss / totals.Samples, totals.Correct / totals.Samples));
            if (tally[StopSlot] > 0)
                return Outcome.Cancelled;
            if (OnCheckpoint is not null && Stopwatch.GetElapsedTime(saved, now) >= CheckpointInterval && Weights.AreFinite(engine))
            {
                OnCheckpoint(State);
                clock = saved = Stopwatch.GetTimestamp();
            }
        }

        return Outcome.Finished;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TrainOn(Batch batch, EpochTotals totals, bool wantsToStop)
    {
        var step =
            new OptimizerStep(recipe.Optimizer, State.Step + 1, recipe.RateAt(State.Step, Steps), recipe.WeightDecay, recipe.ClipNorm);
        tally[LossSlot] = (float)engine.Train(batch, step);
        State.Step++;

        int correct = 0;
        for (int sample = 0; sample < batch.Count; sample++)
            correct += engine.Predict(sample) == batch.Labels[sample] ? 1 : 0;
        (tally[CorrectSlot], tally[StopSlot]) = (correct, wantsToStop ? 1 : 0);
        for (int layer = 0; layer < totals.Spikes.Length; layer++)
            tally[SpikeSlots + layer] = engine.SpikeCounts[layer];
        engine.Collective?.Sum(tally);

        totals.Samples += batch.Total;
        totals.Loss += (double)tally[LossSlot] * batch.Total;
        totals.Correct += tally[CorrectSlot];
        for (int layer = 0; layer < totals.Spikes.Length; layer++)
            totals.Spikes[layer] += tally[SpikeSlots + layer];

        // Neighbouring steps have nearly the same weights, so one in eight gives the same mean for less work.
        long left = Steps - State.Step;
        if (left < recipe.Averaging * Steps && left % 8 == 0)
            Weights.AddToMean(engine, State.Average ??= Weights.Copy(engine), ++State.Averaged);
    }

    private void CloseEpoch()
    {
        NetworkInfo info = engine.Info;
        EpochTotals totals = State.Totals;
        double samples = totals.Samples;
        Weights.Swap(engine, State.Average);
        double? validation = Validation is null ? null : Evaluator.Evaluate(engine, Validation).Accuracy;
        var metrics = new EpochMetrics(
            State.History.Count + 1, totals.Samples, totals.Loss / samples, totals.Correct / samples, validation,
            recipe.RateAt(State.Step - 1, Steps), totals.Seconds,
            [.. totals.Spikes.Select((spikes, layer) => spikes / samples / info.TimeSteps / info.Layers[layer].Size)]);
        State.History.Add(metrics);
        if (recipe.KeepBest && State.BestEpoch == metrics)
            engine.Parameters.All(Slot.Value).CopyTo(State.Best ??= Weights.Copy(engine));
        Weights.Swap(engine, State.Average);
        State.Totals = new EpochTotals(info.Layers.Count);
        OnEpoch?.Invoke(metrics);
    }
}
