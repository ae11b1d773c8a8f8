using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>The base of a generated network, which supplies memory and workers to its kernels. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class GeneratedEngine : Engine
{
    private readonly Readout?[,] readouts;
    private readonly List<(Cursor<float> Start, int Length)> carries = [];

    /// <inheritdoc cref="Engine(NetworkInfo, int, int)"/>
    protected GeneratedEngine(NetworkInfo info, int capacity, int threads)
        : base(info, capacity, threads)
    {
        readouts = new Readout?[Enum.GetValues<Phase>().Length, info.Probes.Count];
        SampleLosses = Allocate<double>(capacity);
    }

    /// <summary>If set, collects the time and work of each kernel.</summary>
    internal Profile? Profile { get; set; }

    /// <summary>The batch that is running.</summary>
    protected Batch Batch { get; private set; } = null!;

    /// <summary>Scales the spike rate up to which a layer takes its event-driven kernel. Tests force either kernel with it.</summary>
    protected internal float SparsityBias { get; set; } = 1;

    /// <summary>The step that a cycle has reached.</summary>
    protected int CycleStep { get; set; }

    /// <summary>Where the training program leaves each sample's share of the loss.</summary>
    protected Cursor<double> SampleLosses { get; }

    internal override void ResetStream()
    {
        foreach ((Cursor<float> start, int length) in carries)
            start.Take(length).Clear();
    }

    internal override void Read(int probe, int sample, Span<float> values) => ReadoutOf(probe).Read(sample, values);

    /// <summary>Runs <see cref="Phase.Inference"/>.</summary>
    protected abstract void RunInference();

    /// <summary>Runs <see cref="Phase.Training"/>.</summary>
    protected virtual void RunTraining() => throw new NotSupportedException("The network was compiled without training.");

    /// <summary>Runs <see cref="Phase.Streaming"/>.</summary>
    protected virtual void RunStreaming() => throw new NotSupportedException("The network was compiled without streaming.");

    /// <summary>Zeroed memory. Unless it <paramref name="fillsUp"/>, only the parts that are used take up room.</summary>
    protected Cursor<T> Allocate<T>(long count, bool fillsUp = true)
        where T : unmanaged => Arena.Allocate<T>(count, fillsUp);

    /// <summary>Zeroed memory for each worker, on cache lines of its own.</summary>
    protected PerWorker<T> AllocatePerWorker<T>(long count, bool fillsUp = false)
        where T : unmanaged
    {
        long stride = (count + 127) / 64 * 64;
        return new PerWorker<T>(Allocate<T>(stride * Workers.Count, fillsUp), (nint)stride);
    }

    /// <summary>Memory for the state of a stream, which a reset clears.</summary>
    protected Cursor<float> AllocateCarry(long count)
    {
        carries.Add((Allocate<float>(count), checked((int)count)));
        return carries[^1].Start;
    }

    /// <summary>A table of the offsets of a strided view's elements, in row-major order.</summary>
    protected Cursor<nint> Offsets(long start, int[] axes, long[] strides)
    {
        int count = ProbeInfo.SizeOf(axes);
        Cursor<nint> table = Allocate<nint>(count);
        table[0] = (nint)start;
        for (int axis = axes.Length - 1, filled = 1; axis >= 0; filled *= axes[axis--])
        {
            for (int i = filled; i < filled * axes[axis]; i++)
                table[i] = table[i - filled] + (nint)strides[axis];
        }

        return table;
    }

    /// <summary>A tensor that is 1 at the elements of a layout, and 0 in its holes.</summary>
    protected Cursor<float> Occupancy(Layout layout)
    {
        Cursor<float> marks = Allocate<float>(layout.Length);
        layout.Pack([.. Enumerable.Repeat(1f, layout.Size)], marks.Take(layout.Length));
        return marks;
    }

    /// <summary>A parameter's values.</summary>
    protected Cursor<float> ValuesOf(int parameter) => Parameters.Of(Slot.Value, parameter);

    /// <summary>A parameter's gradient.</summary>
    protected Cursor<float> GradientOf(int parameter) => Parameters.Of(Slot.Gradient, parameter);

    /// <summary>Says where a program leaves a probe, as rows of <paramref name="row"/> floats or bits.</summary>
    protected void Expose(Phase phase, int probe, Cursor<float> start, bool isBits, int row, Cursor<nint> offsets) =>
        readouts[(int)phase, probe] =
            new Readout(start, isBits, row, offsets, Info.Probes[probe].Size, phase == Phase.Streaming ? 1 : Info.TimeSteps);

    /// <summary>Sets <see cref="Engine.Crew"/> for a program with about so many vector operations in each kernel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Muster(long operations) => Crew = Workers.Worth(operations);

    /// <summary>Runs a kernel on so many workers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Run(Job job, int workers) => Workers.Run(job, workers);

    /// <summary>Books the time since the last call, and the multiply-adds done in it, to a kernel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Lap(string kernel, double multiplyAdds = 0) => Profile?.Lap(kernel, multiplyAdds);

    /// <summary>Sums a value over the processes that share the batch.</summary>
    protected void AllReduce(Cursor<float> value, Cursor<float> sum, int count)
    {
        value.Take(count).CopyTo(sum.Take(count));
        Collective?.Sum(sum.Take(count));
    }

    /// <summary>Records the number of a layer's spikes.</summary>
    protected void CountSpikes(int layer, Cursor<ulong> spikes, long words) => SpikeCounts[layer] = Events.Count(spikes, words);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override double Execute(Phase phase, Batch batch)
    {
        Batch = batch;
        Profile?.Start();
        if (phase == Phase.Inference)
            RunInference();
        else if (phase == Phase.Streaming)
            RunStreaming();
        else
            RunTraining();

        double loss = 0;
        for (int sample = 0; phase == Phase.Training && sample < batch.Count; sample++)
            loss += SampleLosses[sample];
        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override void AddSteps(int probe, int sample, int steps, float worth, float drop, Span<float> sums)
    {
        if (drop != 0 || !ReadoutOf(probe).TrySum(sample, sums))
            base.AddSteps(probe, sample, steps, worth, drop, sums);
    }

    private protected override void Updated() => Profile?.Lap("optimiser", 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Readout ReadoutOf(int probe) =>
        readouts[(int)LastPhase, probe] ?? throw new InvalidOperationException($"The last run did not compute {Info.Probes[probe].Name}.");
}
