using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// The simulator behind the interface that the trainer and the evaluator use. Samples of a batch are scored on all threads, but learned
/// from one after another, as on the chip. The weights live in the crossbars: <see cref="Store"/> and <see cref="Load"/> serve checkpoints.
/// </summary>
internal sealed class ChipEngine : Engine
{
    private readonly Mapping mapping;
    private readonly Crossbar[] crossbars;
    private readonly Simulator[] simulators;
    private readonly ChipProbe[] probes;
    private readonly float[][] readings;
    private readonly Learner? learner;
    private readonly SopCounts batchCounts;
    private bool isStored = true;

    public ChipEngine(Mapping mapping, int capacity = 64, int threads = 1, LearningOptions? learning = null, bool trace = false)
        : base(Describe(mapping, trace), capacity, threads)
    {
        (this.mapping, probes) = (mapping, ChipProbe.Of(mapping, trace));
        crossbars = [.. mapping.Layers.Zip(mapping.Chip.Limits.Layers, (layer, limits) => new Crossbar(layer, limits))];
        simulators = [.. Enumerable.Range(0, Math.Min(threads, capacity)).Select(_ => new Simulator(mapping, crossbars))];
        readings = [.. probes.Select(probe => new float[checked(capacity * mapping.TimeSteps * probe.Size)])];
        learner = learning is null ? null : new Learner(mapping, simulators[0], learning);
        (InferenceCounts, LearningCounts, batchCounts) = (new(crossbars.Length), new(crossbars.Length), new(crossbars.Length));
    }

    public SopCounts InferenceCounts { get; }

    public SopCounts LearningCounts { get; }

    /// <summary>Gives the rate of gradient descent for the next batch.</summary>
    public Func<float> LearningRate { get; set; } = () => 0;

    /// <summary>The mapping with the weights that the chip holds now.</summary>
    public Mapping Mapping =>
        mapping with { Layers = [.. crossbars.Select(crossbar => crossbar.Layer with { Weights = crossbar.Read() })] };

    /// <summary>Copies the weights and <see cref="LearningCounts"/> to <see cref="Engine.Parameters"/>.</summary>
    public void Store()
    {
        // Unlike a value, a moment is not rolled back to the best epoch.
        Parameters.Write(Slot.FirstMoment, crossbars.Length, LearningCounts.ToDigits());
        isStored = true;
        for (int i = 0; i < crossbars.Length; i++)
            Parameters.Write(Slot.Value, i, Array.ConvertAll(crossbars[i].Read(), weight => (float)weight));
    }

    /// <summary>The reverse of <see cref="Store"/>.</summary>
    public void Load()
    {
        LearningCounts.SetDigits(Parameters.Read(Slot.FirstMoment, crossbars.Length));
        foreach ((int i, Crossbar crossbar) in crossbars.Index())
        {
            int top = crossbar.LargestWeight;
            crossbar.Write(Array.ConvertAll(Parameters.Read(Slot.Value, i), weight => (short)Math.Clamp(weight, -top - 1, top)));
        }
    }

    internal override void Read(int probe, int sample, Span<float> values) => Reading(probe, sample).CopyTo(values);

    private protected override double Execute(Phase phase, Batch batch)
    {
        // A trainer keeps the parameters of the epoch that it has just scored.
        if (phase == Phase.Inference && !isStored)
            Store();

        double loss = 0;
        if (phase == Phase.Inference)
            Workers.Run(worker => Infer(batch, worker), Math.Clamp(batch.Count, 1, simulators.Length));
        else if (phase == Phase.Training && learner is not null && UpdatesInKernels)
            loss = Learn(batch, learner);
        else
            throw Catalog.ChipCannotLearn.With("the chip keeps no gradients, so it can neither give, clip nor share them").ToException();

        batchCounts.Clear();
        foreach (Simulator simulator in simulators)
        {
            batchCounts.Add(simulator.Counts);
            simulator.Counts.Clear();
        }

        (phase == Phase.Training ? LearningCounts : InferenceCounts).Add(batchCounts);
        batchCounts.Spikes.AsSpan(mapping.Input.IsDirect ? 1 : 0, SpikeCounts.Length).CopyTo(SpikeCounts);
        return loss;
    }

    private static NetworkInfo Describe(Mapping mapping, bool trace)
    {
        static ParameterInfo Stored(string name, params int[] shape) =>
            new(name, shape, 0, 0, 1, Layout.Plain(ProbeInfo.SizeOf(shape)), updatesItself: true);

        ProbeInfo[] encoder = mapping.Input.IsDirect ? [] : [new(EncodeSpikes.Encoder, [.. mapping.Input.Pooled])];
        IEnumerable<MappedLayer> spiking = mapping.Layers.Where(layer => layer.Threshold is not null);
        return new NetworkInfo(
            mapping.TimeSteps, HostEncoder.KindOf(mapping.Input), [.. mapping.Input.Type.Shape], mapping.Layers[^1].Threshold is not null,
            [.. ChipProbe.Of(mapping, trace).Select(probe => probe.Info)],
            [.. encoder, .. spiking.Select(layer => new ProbeInfo(layer.NeuronName, [layer.Neurons]))],
            [
                .. mapping.Layers.Select((layer, i) => Stored($"layer{i + 1}", layer.Slots, layer.Neurons)),
                Stored("counts", new SopCounts(mapping.Layers.Count).ToDigits().Length),
            ]);
    }

    private void Infer(Batch batch, Worker worker)
    {
        (int first, int end) = worker.Share(batch.Count);
        for (int sample = first; sample < end; sample++)
            Run(simulators[worker.Index], batch, sample);
    }

    private double Learn(Batch batch, Learner learner)
    {
        double loss = 0;
        float rate = LearningRate();
        isStored = false;
        for (int sample = 0; sample < batch.Count; sample++)
        {
            Run(simulators[0], batch, sample);
            loss += learner.Learn(batch.Labels[sample], rate, new SplitMix(batch.Seed).Fork(sample));
        }

        return loss / Math.Max(1, batch.Count);
    }

    private void Run(Simulator simulator, Batch batch, int sample)
    {
        simulator.Run(batch, sample);
        for (int probe = 0; probe < probes.Length; probe++)
            probes[probe].Read(simulator.Cores, Reading(probe, sample));
    }

    private Span<float> Reading(int probe, int sample) =>
        readings[probe].AsSpan(sample * mapping.TimeSteps * probes[probe].Size, mapping.TimeSteps * probes[probe].Size);
}
