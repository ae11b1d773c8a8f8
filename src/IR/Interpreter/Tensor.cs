namespace SnnCompiler.IR;

/// <summary>All copies of one value in the interpreter, row-major as [sample, step, ...] without the axes that its extent lacks.</summary>
internal sealed class Tensor
{
    private readonly int sampleStride, stepStride;

    public Tensor(TensorType type, int batch, int steps, float[]? values = null)
    {
        Type = type;
        stepStride = type.Extent == Extent.Varying ? Shape.Size : 0;
        sampleStride = type.Extent == Extent.Shared ? 0 : type.Extent == Extent.Constant ? Shape.Size : checked(Shape.Size * steps);
        int length = type.Extent == Extent.Shared ? Shape.Size : checked(sampleStride * batch);
        Values = values ?? new float[length];
        if (Values.Length != length)
            throw new ArgumentException($"A batch of {batch} of {type} has {length} values, not {Values.Length}.", nameof(values));
    }

    public TensorType Type { get; }

    public Shape Shape => Type.Shape;

    public float[] Values { get; }

    /// <summary>The copy that a sample sees at a step.</summary>
    public Frame At(int sample, int step) => new(Values, (sample * sampleStride) + (step * stepStride), Shape);
}

/// <summary>One copy of a value.</summary>
internal readonly record struct Frame(float[] Values, int Offset, Shape Shape)
{
    public ref float this[int index] => ref Values[Offset + index];

    /// <summary>The element that lines up with element <paramref name="index"/> of a value that this one is broadcast to.</summary>
    public float Broadcast(int index, Shape target) =>
        this[Shape.Size == target.Size ? index : Shape.Size == 1 ? 0 : index / target.Positions];

    public float[] BroadcastTo(Shape target)
    {
        float[] values = new float[target.Size];
        for (int i = 0; i < values.Length; i++)
            values[i] = Broadcast(i, target);
        return values;
    }
}
