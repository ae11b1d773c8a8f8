using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What a file gives of its output over time.</summary>
internal enum Readout
{
    EveryStep,
    LastStep,
    Sum,
    Mean,
}

/// <summary>Where a tensor has its batch and time axes, if at all. The other axes have the lengths <paramref name="Features"/>.</summary>
internal sealed record TensorLayout(int? BatchAxis, int? TimeAxis, IReadOnlyList<int> Features)
{
    public int Rank => Features.Count + (BatchAxis is null ? 0 : 1) + (TimeAxis is null ? 0 : 1);

    public IEnumerable<int> FeatureAxes => Enumerable.Range(0, Rank).Where(axis => axis != BatchAxis && axis != TimeAxis);

    /// <summary>The permutation that puts the tensor in the order batch, time, features.</summary>
    public int[] BatchFirst => [.. new[] { BatchAxis, TimeAxis }.OfType<int>(), .. FeatureAxes];

    /// <summary>The permutation that puts the tensor in the order time, batch, features.</summary>
    public int[] TimeFirst => [.. new[] { TimeAxis, BatchAxis }.OfType<int>(), .. FeatureAxes];

    public int[] DimsFor(int batch, int steps)
    {
        var features = new Queue<int>(Features);
        return [.. Enumerable.Range(0, Rank).Select(axis => axis == BatchAxis ? batch : axis == TimeAxis ? steps : features.Dequeue())];
    }

    /// <summary>Lays out values that are in the order batch, time, features.</summary>
    public (float[] Values, int[] Dims) Arrange(float[] values, int batch, int steps)
    {
        int[] dims = DimsFor(batch, steps);
        return (Dims.Pick(values, Dims.Transposing(Dims.Pick(dims, BatchFirst), Dims.Inverse(BatchFirst))), dims);
    }

    public override string ToString()
    {
        string Describe(int length, int axis) => axis == BatchAxis ? "batch" : axis == TimeAxis ? "time" : Numbers.Format(length);
        return $"[{string.Join(", ", DimsFor(0, 0).Select(Describe))}]";
    }
}

/// <summary>How a spiking ONNX file lays out its input and its output.</summary>
internal sealed record FileLayout(TensorLayout Input, TensorLayout Output, Readout Readout = Readout.EveryStep)
{
    /// <summary>[batch, time, ...], as the engines have it.</summary>
    public static FileLayout BatchFirst(Graph graph) => new(
        new(BatchAxis: 0, TimeAxis: graph.Input.Type.Extent == Extent.Varying ? 1 : null, graph.Input.Shape),
        new(BatchAxis: 0, TimeAxis: 1, graph[graph.Output].Shape));

    /// <summary>Turns an array for the file into [batch, time, ...], or into [batch, ...] for a static input.</summary>
    public (float[] Values, int[] Dims) ToModel(float[] values, IReadOnlyList<int> dims)
    {
        if (dims.Count != Input.Rank || !Dims.Pick(dims, Input.FeatureAxes).SequenceEqual(Input.Features))
            throw Catalog.WrongFileLayout.With(Dims.Format(dims), Input).ToException();
        int[] ordered = Dims.Pick(dims, Input.BatchFirst);
        return (Dims.Pick(values, Dims.Transposing(dims, Input.BatchFirst)), Input.BatchAxis is null ? [1, .. ordered] : ordered);
    }

    /// <summary>Turns an output of [batch, time, ...] into what the file gives.</summary>
    public (float[] Values, int[] Dims) FromModel(float[] values, int batch, int steps)
    {
        int size = Dims.Size(Output.Features);
        float Reduced(int index)
        {
            IEnumerable<float> series = Enumerable.Range(index / size * steps, steps).Select(row => values[(row * size) + (index % size)]);
            return Readout == Readout.LastStep ? series.Last() : series.Sum() / (Readout == Readout.Mean ? steps : 1);
        }

        return Output.Arrange(Readout == Readout.EveryStep ? values : [.. Enumerable.Range(0, batch * size).Select(Reduced)], batch, steps);
    }
}
