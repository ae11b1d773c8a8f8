using System.Runtime.CompilerServices;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Parts of a data set that share its samples.</summary>
internal static class Views
{
    public static Dataset Take(this Dataset samples, int count) =>
        count >= samples.Count ? samples : samples.Subset([.. Enumerable.Range(0, count)]);

    public static Dataset Subset(this Dataset samples, int[] indices) => new View(samples, indices);

    /// <summary>Up to <paramref name="most"/> samples, evenly spaced over all of the data, which may be sorted by class.</summary>
    public static Dataset Spread(this Dataset samples, int most) =>
        most >= samples.Count ? samples : samples.Subset([.. Enumerable.Range(0, most).Select(i => (int)((long)i * samples.Count / most))]);

    /// <summary>The samples in order, one after another in the same array.</summary>
    public static IEnumerable<float[]> ReadEach(this Dataset samples)
    {
        float[] values = new float[samples.Steps * (int)DataLimits.Product(samples.Shape)];
        for (int index = 0; index < samples.Count; index++)
        {
            samples.Read(index, values);
            yield return values;
        }
    }

    /// <summary>
    /// Holds out the last recording session where there are several, because samples of one session are too alike to test each other.
    /// Otherwise it holds out the last <paramref name="share"/> of each class, which is fair even to a file that is sorted by class.
    /// </summary>
    public static (Dataset Kept, Dataset Held) HoldOut(this Dataset samples, double share)
    {
        int[] all = [.. Enumerable.Range(0, samples.Count)], held;
        if (samples is StoredDataset { Sessions: { } sessions } && sessions.Max() is int last && sessions.Min() < last)
            held = [.. all.Where(index => sessions[index] == last)];
        else
        {
            held = [.. all.GroupBy(samples.Label).SelectMany(group => group.TakeLast(HeldOf(group.Count()))).Order()];
            if (held.Length == 0)
                held = all[^1..];
        }

        if (held.Length == all.Length)
            throw new DataException(DataFault.Incomplete, null, $"one sample is too few to hold any out. Add samples, or raise --limit.");
        return (samples.Subset([.. all.Except(held)]), samples.Subset(held));

        int HeldOf(int count) => Math.Min((int)Math.Round(share * count), count - 1);
    }

    private sealed class View(Dataset whole, int[] indices) : StoredDataset(whole.Kind, whole.Shape, whole.Steps, LabelsOf(whole, indices))
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Read(int index, Span<float> values) => whole.Read(indices[index], values);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void ReadSpikes(int index, Span<ulong> words) => whole.ReadSpikes(indices[index], words);

        private static Labels LabelsOf(Dataset whole, int[] indices) => new(
            Array.ConvertAll(indices, whole.Label),
            whole.Classes,
            whole is StoredDataset { Sessions: { } sessions } ? Array.ConvertAll(indices, index => sessions[index]) : null);
    }
}
