namespace SnnCompiler.Runtime;

/// <summary>
/// One epoch, counted from 1. Loss, accuracy and the spike rate of each of <see cref="NetworkInfo.Layers"/> are means over its training
/// batches. <paramref name="Seconds"/> covers batching, both passes and the optimiser, but not validation or checkpoints.
/// </summary>
internal sealed record EpochMetrics(
    int Epoch, int Samples, double Loss, double Accuracy, double? ValidationAccuracy, float LearningRate, double Seconds,
    IReadOnlyList<double> SpikeRates);

/// <summary>Where a run stands, with the mean loss and accuracy of the epoch so far. Epochs count from 1.</summary>
internal readonly record struct StepMetrics(int Epoch, long Step, long Steps, double Loss, double Accuracy);

/// <summary>All that a run must remember, beside the engine's weights and moments, to go on exactly as if it had never stopped.</summary>
internal sealed class TrainingState(int layers)
{
    /// <summary>The updates made so far. With the seed, this fixes the schedule, the place in the data and all random numbers.</summary>
    public long Step { get; set; }

    public List<EpochMetrics> History { get; } = [];

    /// <summary>Sums over the epoch that is under way.</summary>
    public EpochTotals Totals { get; set; } = new(layers);

    /// <summary>The mean of <see cref="Averaged"/> snapshots of the weights, laid out as the engine keeps them.</summary>
    public float[]? Average { get; set; }

    public int Averaged { get; set; }

    /// <summary>The weights that scored best on the validation data, laid out as the engine keeps them.</summary>
    public float[]? Best { get; set; }

    /// <summary>The first epoch with the highest validation accuracy.</summary>
    public EpochMetrics? BestEpoch => History.Where(epoch => epoch.ValidationAccuracy is not null).MaxBy(epoch => epoch.ValidationAccuracy);

    public double Seconds => History.Sum(epoch => epoch.Seconds);

    public double SamplesPerSecond => History.Sum(epoch => (double)epoch.Samples) / Math.Max(Seconds, 1e-9);
}

internal sealed class EpochTotals(int layers)
{
    public int Samples { get; set; }

    public double Loss { get; set; }

    public double Correct { get; set; }

    public double Seconds { get; set; }

    public double[] Spikes { get; init; } = new double[layers];
}
