using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>The programs that a network can be compiled to. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Phase
{
    /// <summary>All steps, with running statistics and no dropout.</summary>
    Inference,

    /// <summary>The forward and backward pass. It also moves the running statistics.</summary>
    Training,

    /// <summary>One step of inference, from the state that the last one left.</summary>
    Streaming,
}

/// <summary>Runs one network on batches, and owns its parameters. It serves one caller at a time. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Engine : IDisposable
{
    private readonly Update[] updates;
    private readonly float[] readout, scores;
    private readonly Job updateJob;
    private bool isDisposed;

    /// <summary>Sets up parameters and workers for batches of up to <paramref name="capacity"/> samples.</summary>
    protected Engine(NetworkInfo info, int capacity, int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        (Info, Capacity) = (info, capacity);
        Workers = new Workers(threads);
        Parameters = new ParameterStore(info.Parameters, Arena);
        SpikeCounts = new long[info.Layers.Count];
        updates = new Update[info.Parameters.Count];
        readout = new float[info.TimeSteps * info.Output.Size];
        scores = new float[2 * info.Output.Size];
        updateJob = UpdateShare;
    }

    internal NetworkInfo Info { get; }

    /// <summary>The largest batch.</summary>
    internal int Capacity { get; }

    internal ParameterStore Parameters { get; }

    /// <summary>The number of spikes of each of <see cref="NetworkInfo.Layers"/> in the last run.</summary>
    internal long[] SpikeCounts { get; }

    /// <summary>Set where processes split each batch: gradients and batch statistics are then summed over them.</summary>
    internal ICollective? Collective { get; set; }

    /// <summary>How many workers pay off for the program that runs, or ran last. Each has the same samples in every kernel.</summary>
    protected internal int Crew { get; private protected set; } = 1;

    /// <summary>The program that ran last, which probes read from.</summary>
    private protected Phase LastPhase { get; private set; }

    /// <summary>Whether gradient kernels are to update their parameters, instead of storing the gradient.</summary>
    protected bool UpdatesInKernels { get; private set; }

    private protected Arena Arena { get; } = new();

    internal Workers Workers { get; }

    /// <inheritdoc/>
    public void Dispose()
    {
        isDisposed = true;
        Workers.Dispose();
        Arena.Dispose();
        GC.SuppressFinalize(this);
    }

    internal Batch NewBatch() => new(Info, Capacity);

    internal void Infer(Batch batch) => Run(Phase.Inference, batch);

    /// <summary>Advances each sample's stream by the first step of its input. The result is the first step of the output probe.</summary>
    internal void Step(Batch batch) => Run(Phase.Streaming, batch);

    /// <summary>Returns every stream to rest.</summary>
    internal virtual void ResetStream() => throw new NotSupportedException("The network was compiled without streaming.");

    /// <summary>Fills the gradient of each trainable parameter, and returns this process's share of the mean loss.</summary>
    internal double ComputeGradients(Batch batch)
    {
        UpdatesInKernels = false;
        return Run(Phase.Training, batch);
    }

    /// <summary>Makes one training step, and returns this process's share of the mean loss. It need not keep the gradients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double Train(Batch batch, in OptimizerStep step)
    {
        for (int i = 0; i < updates.Length; i++)
            updates[i] = new Update(step, Info.Parameters[i]);
        UpdatesInKernels = step.ClipNorm == 0 && Collective is null;
        double loss = Run(Phase.Training, batch);
        Collective?.Sum(Parameters.All(Slot.Gradient));
        if (step.ClipNorm > 0)
            Clip(Parameters.All(Slot.Gradient), step.ClipNorm);

        long pending = 0;
        for (int i = 0; i < updates.Length; i++)
            pending += AwaitsUpdate(i) ? Info.Parameters[i].Size : 0;
        Workers.Run(updateJob, Workers.Worth(pending));
        Updated();
        return loss;
    }

    /// <summary>Copies a sample's probe from the last run as [step, ...], in row-major order.</summary>
    internal abstract void Read(int probe, int sample, Span<float> values);

    /// <summary>A sample's class in the last run: the largest mean output, or the largest count with earlier spikes worth more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal int Predict(int sample)
    {
        int classes = Info.Output.Size, steps = LastPhase == Phase.Streaming ? 1 : Info.TimeSteps, best = 0;
        Array.Clear(scores);
        if (!Info.OutputSpikes)
        {
            AddSteps(0, sample, steps, 1, 0, scores.AsSpan(0, classes));
        }
        else
        {
            // 1.1 - step / (10 T), times 10 T: whole numbers, so that equal scores are exactly equal.
            AddSteps(0, sample, steps, 11 * steps, 1, scores.AsSpan(0, classes));
            AddSteps(1, sample, steps, 1, 0, scores.AsSpan(classes));
        }

        for (int k = 1; k < classes; k++)
        {
            if (scores[k] > scores[best] || (scores[k] == scores[best] && scores[classes + k] > scores[classes + best]))
                best = k;
        }

        return best;
    }

    /// <summary>Runs the optimiser on a range of a parameter's weights, given their gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void Update(int parameter, int offset, Cursor<float> gradient, int count) =>
        updates[parameter].Apply(
            ref Parameters.Of(Slot.Value, parameter)[offset], ref Parameters.Of(Slot.FirstMoment, parameter)[offset],
            ref Parameters.Of(Slot.SecondMoment, parameter)[offset], ref gradient[0], (nuint)count);

    /// <summary>Starts to fetch what <see cref="Update"/> will need, so that memory works while the gradient is computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected unsafe void PrefetchUpdate(int parameter, int offset, int count)
    {
        float* value = Parameters.Of(Slot.Value, parameter).Address;
        float* first = Parameters.Of(Slot.FirstMoment, parameter).Address, second = Parameters.Of(Slot.SecondMoment, parameter).Address;
        for (int i = offset; Sse.IsSupported && i < offset + count; i += 16)
        {
            Sse.Prefetch1(value + i);
            Sse.Prefetch1(first + i);
            Sse.Prefetch1(second + i);
        }
    }

    /// <summary>Adds up a probe's steps, whose weight starts at <paramref name="worth"/> and falls by <paramref name="drop"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected virtual void AddSteps(int probe, int sample, int steps, float worth, float drop, Span<float> sums)
    {
        Read(probe, sample, readout);
        for (int step = 0; step < steps; step++, worth -= drop)
        {
            for (int k = 0; k < sums.Length; k++)
                sums[k] += worth * readout[(step * sums.Length) + k];
        }
    }

    private protected virtual void Updated()
    {
    }

    /// <summary>Runs a program, fills <see cref="SpikeCounts"/>, and returns the loss if there is one.</summary>
    private protected abstract double Execute(Phase phase, Batch batch);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Clip(Span<float> gradients, float limit)
    {
        double squares = 0;
        for (int i = 0; i < gradients.Length; i += Vector<float>.Count)
        {
            var g = new Vector<float>(gradients[i..]);
            squares += Vector.Dot(g, g);
        }

        float scale = (float)(limit / (Math.Sqrt(squares) + 1e-6));
        for (int i = 0; scale < 1 && i < gradients.Length; i += Vector<float>.Count)
            (new Vector<float>(gradients[i..]) * scale).CopyTo(gradients[i..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Run(Phase phase, Batch batch)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(batch.Count, Capacity);
        if (phase == Phase.Training && batch.Labels.IndexOfAnyExceptInRange(0, Info.Output.Size - 1) is >= 0 and int bad)
        {
            string fault = $"Label {batch.Labels[bad]} is not one of the network's {Info.Output.Size} classes, which count from 0.";
            throw new ArgumentException(fault, nameof(batch));
        }

        LastPhase = phase;
        double loss = Execute(phase, batch);
        GC.KeepAlive(this);
        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AwaitsUpdate(int parameter) =>
        Info.Parameters[parameter] is { IsTrainable: true } info && !(UpdatesInKernels && info.UpdatesItself);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateShare(Worker worker)
    {
        for (int i = 0; i < updates.Length; i++)
        {
            (int first, int end) = worker.Share(Parameters.LengthOf(i) / 16);
            if (AwaitsUpdate(i) && first < end)
                Update(i, first * 16, Parameters.Of(Slot.Gradient, i) + (first * 16), (end - first) * 16);
        }
    }
}
