using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// Fills an engine's batch from a data set, on the engine's workers. A static sample is repeated for a network that takes sequences.
/// </summary>
internal sealed class Feeder
{
    private readonly Engine engine;
    private readonly Dataset data;
    private readonly IAugmentation? augmentation;
    private readonly int[] indices;
    private readonly float[]?[] scratch;
    private readonly int size, length;
    private readonly Job fillJob;
    private SplitMix random;
    private ExceptionDispatchInfo? failure;

    public Feeder(Engine engine, Dataset data, IAugmentation? augmentation = null, Batch? batch = null)
    {
        (this.engine, this.data, this.augmentation, Batch) = (engine, data, augmentation, batch ?? engine.NewBatch());
        size = ProbeInfo.SizeOf([.. data.Shape]);
        length = checked(size * data.Steps);
        NetworkInfo info = engine.Info;
        if (size != info.InputSize || (data.Steps != 1 && (info.Input == InputKind.Static || data.Steps != info.TimeSteps)))
            throw new ArgumentException($"Samples of {data.Steps} steps of {size} values do not fit the network's input.", nameof(data));
        indices = new int[engine.Capacity];
        scratch = new float[engine.Workers.Count][];
        fillJob = FillShare;
    }

    public Batch Batch { get; }

    /// <summary>
    /// Fills the batch with this process's share of <paramref name="samples"/>. Each is augmented by its own fork of
    /// <paramref name="chance"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<int> samples, SplitMix chance = default)
    {
        (int first, int end) = new Worker(engine.Collective?.Rank ?? 0, engine.Collective?.Ranks ?? 1).Share(samples.Length);
        Batch.Resize(end - first, samples.Length, first);
        samples[first..end].CopyTo(indices);
        random = chance;

        // Each worker fills the samples that it will run, so that they are in its own cache.
        engine.Workers.Run(fillJob, engine.Crew);
        failure?.Throw();
    }

    /// <summary>Packs [step, ...] into the words of <see cref="Batch.Spikes"/>. Whatever is not zero is a spike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<float> values, int size, Span<ulong> words)
    {
        words.Clear();
        for (int step = 0; step * size < values.Length; step++)
        {
            ReadOnlySpan<float> frame = values.Slice(step * size, size);
            Span<ulong> bits = words[(step * Batch.WordsPerStep(size))..];
            for (int i = 0; i < frame.Length; i++)
                bits[i >> 6] |= (frame[i] != 0 ? 1UL : 0) << i;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RepeatStart<T>(Span<T> all, int start)
    {
        for (int done = start; done < all.Length; done += start)
            all[..start].CopyTo(all[done..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillShare(Worker worker)
    {
        try
        {
            (int first, int end) = worker.Share(Batch.Count);
            for (int sample = first; sample < end; sample++)
                FillSample(sample, indices[sample], worker.Index);
        }
        catch (Exception e)
        {
            // On a worker's thread it would end the process.
            failure = ExceptionDispatchInfo.Capture(e);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSample(int sample, int index, int worker)
    {
        Batch.Labels[sample] = data.Label(index);
        bool packs = engine.Info.Input == InputKind.Spikes;
        if (packs && data.Kind == InputKind.Spikes)
        {
            Span<ulong> words = Batch.Spikes(sample)[..(data.Steps * Batch.WordsPerStep(size))];
            data.ReadSpikes(index, words);
            augmentation?.Apply(words, random.Fork(index).Next());
        }
        else
        {
            Span<float> values = packs ? scratch[worker] ??= new float[length] : Batch.Values(sample)[..length];
            data.Read(index, values);
            augmentation?.Apply(values, random.Fork(index).Next());
            if (packs)
                Pack(values, size, Batch.Spikes(sample));
        }

        if (packs)
            RepeatStart(Batch.Spikes(sample), data.Steps * Batch.WordsPerStep(size));
        else
            RepeatStart(Batch.Values(sample), length);
    }
}
