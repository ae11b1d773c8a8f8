using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The array of <c>snnc run</c> as a data set: [batch, ...] is static, and [batch, T, ...] is a sequence.</summary>
internal sealed class InputArray : Dataset
{
    private readonly float[] elements;
    private readonly int[]? labels;

    private InputArray(float[] elements, int[] dims, Shape? input, int[]? labels)
    {
        (this.elements, this.labels) = (elements, labels);
        int[] sample = dims.Length == 1 ? [1] : dims[1..];
        input ??= new Shape(sample);
        bool isSequence = sample.Length > 1 && DataFit.Fit(sample[1..], input)
            && (input.SequenceEqual(sample[1..]) || !DataFit.Fit(sample, input));
        if (!isSequence && !DataFit.Fit(sample, input))
        {
            string shape = string.Join(", ", input);
            throw Catalog.SamplesDoNotFit.With(
                $"the array has the shape [{string.Join(", ", dims)}]", $"[batch, {shape}] or [batch, T, {shape}]",
                "Reshape the array").ToException();
        }

        (Count, Steps, Shape) = (dims[0], isSequence ? sample[0] : 1, input);
        Kind =
            !isSequence ? InputKind.Static : Array.TrueForAll(elements, value => value is 0 or 1) ? InputKind.Spikes : InputKind.Sequence;
    }

    public override int Count { get; }

    public override InputKind Kind { get; }

    public override IReadOnlyList<int> Shape { get; }

    public override int Steps { get; }

    public override IReadOnlyList<string> Classes => [];

    public bool HasLabels => labels is not null;

    /// <param name="path">An npy file.</param>
    /// <param name="labelsPath">An npy file with a class for each sample.</param>
    /// <param name="input">The network's input shape, or null if it takes static samples of any.</param>
    /// <param name="layout">The layout of a spiking ONNX file, which the array then has.</param>
    public static InputArray Read(string path, string? labelsPath, Shape? input, FileLayout? layout = null) =>
        Blame.On(path, () => FromFiles(path, labelsPath, input, layout));

    public override int Label(int index) => labels?[index] ?? 0;

    public override void Read(int index, Span<float> values) => Sample(index).CopyTo(values);

    public override void ReadSpikes(int index, Span<ulong> words) => Feeder.Pack(Sample(index), elements.Length / Count / Steps, words);

    private static InputArray FromFiles(string path, string? labelsPath, Shape? input, FileLayout? layout)
    {
        NdArray array = Npy.Read(path);
        if (array.Shape.Length == 0 || array.Length == 0)
            throw Catalog.SamplesDoNotFit.With(
                $"the array of shape {array.ShapeText} has no samples", "at least one", "Save it again").ToException();
        array.DemandFinite();
        (float[] values, int[] dims) = layout?.ToModel(array.ToFloats(), array.Shape) ?? (array.ToFloats(), array.Shape);
        int[]? labels = labelsPath is null ? null : Npy.Read(labelsPath).ToIntegers();
        if (labels is not null && labels.Length != dims[0])
        {
            throw Catalog.LabelsDoNotFit.With(
                $"there are {labels.Length} labels for {dims[0]} samples", "Give one class number for each sample")
                .In(labelsPath!).ToException();
        }

        return new InputArray(values, dims, input, labels);
    }

    private ReadOnlySpan<float> Sample(int index) => elements.AsSpan(index * (elements.Length / Count), elements.Length / Count);
}
