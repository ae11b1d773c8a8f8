using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Holds a data set against a network.</summary>
internal static class DataFit
{
    /// <summary>The IR's type of a sample. A sequence that is mostly zero is sparse, which makes the first layer event-driven.</summary>
    public static TensorType TypeOf(Dataset data) => new(
        new Shape(data.Shape),
        data.Kind switch { InputKind.Spikes => Kind.Spikes, InputKind.Sequence when IsMostlyZero(data) => Kind.Sparse, _ => Kind.Dense },
        data.Kind == InputKind.Static ? Extent.Constant : Extent.Varying);

    /// <summary>
    /// Whether the same elements in the same order make both shapes: a flat one takes any of its size, and axes of length 1 do not count.
    /// </summary>
    public static bool Fit(IReadOnlyList<int> sample, Shape input)
    {
        int[] ours = [.. sample.Where(length => length != 1)], theirs = [.. input.Where(length => length != 1)];
        return ours.Aggregate(1.0, (size, length) => size * length) == input.Size
            && (ours.Length == 1 || theirs.Length == 1 || ours.SequenceEqual(theirs));
    }

    public static void CheckShape(Dataset data, Shape input)
    {
        if (!Fit(data.Shape, input))
        {
            throw Catalog.SamplesDoNotFit.With(
                $"the samples have the shape {new Shape(data.Shape)}", input,
                $"Use other data, or a network whose input is {string.Join('x', data.Shape)}").ToException();
        }
    }

    /// <summary>Checks that a network can be trained or scored on the samples.</summary>
    public static void Check(Dataset data, Graph graph)
    {
        CheckShape(data, graph.Input.Shape);
        if (data.Kind != InputKind.Static && (data.Steps != graph.TimeSteps || graph.Input.Type.Extent != Extent.Varying))
        {
            throw Catalog.SamplesDoNotFit.With(
                $"the samples are sequences of {data.Steps} steps", $"{graph.TimeSteps} steps",
                "Leave --time-steps out, or cut all sequences to one length").ToException();
        }

        if (data.Kind != InputKind.Spikes && graph.Input.Type.Kind == Kind.Spikes)
            throw Catalog.SamplesDoNotFit.With(
                "some samples hold other values than 0 and 1", "spikes", "Store all splits in the same way").ToException();

        int classes = graph[graph.Output].Shape.Size;
        for (int i = 0; i < data.Count; i++)
        {
            if ((uint)data.Label(i) >= classes)
            {
                throw Catalog.LabelsDoNotFit.With(
                    $"sample {i} has the label {data.Label(i)}, but the network has {classes} outputs, for the classes 0 to {classes - 1}",
                    "Give the last layer one neuron for each class, and count labels from 0").ToException();
            }
        }
    }

    /// <summary>What a rate code must span: each feature of a flat sample has a range of its own, and all of an image has one.</summary>
    public static InputRange? RangeOf(Dataset data, Shape input)
    {
        int channels = data.Shape.Count == 1 && input.Count == 1 ? input.Size : 1;
        float[] low = [.. Enumerable.Repeat(0f, channels)], high = [.. low];
        foreach (float[] values in data.Spread(1000).ReadEach())
        {
            for (int i = 0, channel = 0; i < values.Length; channel = ++i % channels)
                (low[channel], high[channel]) = (Math.Min(low[channel], values[i]), Math.Max(high[channel], values[i]));
        }

        return InputRange.Of(low, high);
    }

    /// <summary>The share of all values that are not zero.</summary>
    public static double Density(Dataset data) =>
        data.ReadEach().Average(values => 1 - ((double)values.AsSpan().Count(0f) / values.Length));

    private static bool IsMostlyZero(Dataset data) => Density(data.Spread(16)) < 0.5;
}
