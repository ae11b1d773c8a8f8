using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// The result of running a network on labelled samples. <paramref name="Spikes"/> is the total of each of <see cref="NetworkInfo.Layers"/>.
/// </summary>
internal sealed record Score(IReadOnlyList<int> Labels, IReadOnlyList<int> Predictions, IReadOnlyList<long> Spikes)
{
    public int Samples => Labels.Count;

    public double Accuracy => (double)Enumerable.Range(0, Samples).Count(i => Labels[i] == Predictions[i]) / Math.Max(1, Samples);

    public double SpikesPerSample => (double)Spikes.Sum() / Math.Max(1, Samples);

}

internal static class Evaluator
{
    /// <summary>
    /// Scores all samples, and tells <paramref name="progress"/> how many are done. Processes that share batches all get the whole score.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Score Evaluate(Engine engine, Dataset data, Action<int>? progress = null, CancellationToken cancellation = default)
    {
        var feeder = new Feeder(engine, data);
        int[] order = [.. Enumerable.Range(0, data.Count)];
        int step = engine.Capacity * (engine.Collective?.Ranks ?? 1);
        float[] predictions = new float[data.Count];
        long[] spikes = new long[engine.SpikeCounts.Length];
        for (int start = 0; start < order.Length; start += step)
        {
            cancellation.ThrowIfCancellationRequested();
            feeder.Fill(order.AsSpan(start, Math.Min(step, order.Length - start)));
            engine.Infer(feeder.Batch);
            for (int sample = 0; sample < feeder.Batch.Count; sample++)
                predictions[start + feeder.Batch.First + sample] = engine.Predict(sample);
            for (int layer = 0; layer < spikes.Length; layer++)
                spikes[layer] += engine.SpikeCounts[layer];
            progress?.Invoke(start + feeder.Batch.Total);
        }

        if (engine.Collective is { } collective)
        {
            float[] counts = [.. spikes.Select(count => (float)count)];
            collective.Sum(predictions);
            collective.Sum(counts);
            spikes = [.. counts.Select(count => (long)count)];
        }

        return new Score([.. order.Select(data.Label)], [.. predictions.Select(prediction => (int)prediction)], spikes);
    }
}
