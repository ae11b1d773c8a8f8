namespace SnnCompiler.Backends.Cpu;

/// <summary>The copies that a kernel with no state works through: one for each sample and step, or on a cycle those of one step.</summary>
internal sealed class Frames(Program program, Value like)
{
    private readonly bool inCycle = program.InCycle;

    public int PerSample => inCycle ? 1 : like.Steps;

    public string Count => Code.Times("Batch.Count", PerSample);

    /// <summary>The largest count, for the constructor.</summary>
    public string Capacity => PerSample == 1 ? "capacity" : $"checked(capacity * {PerSample})";

    /// <summary>Whether the frames of an image follow one another with no gap.</summary>
    public bool AreAdjacent => !inCycle;

    public long Stride(Value value) => inCycle ? value.PerSample : value.Row;

    public string Start(Value value) => inCycle ? $"{value.Field} + (nint)CycleStep * {value.Row}" : value.Field;

    public string At(Value value, string frame = "frame") => $"{Start(value)} + {Code.Times(frame, Stride(value))}";

    /// <summary>Declares <c>first</c> and <c>end</c>: the frames of the samples that a worker has in every kernel.</summary>
    public string Share => Code.Share(PerSample == 1 ? "Batch.Count" : $"Batch.Count, {PerSample}");
}
