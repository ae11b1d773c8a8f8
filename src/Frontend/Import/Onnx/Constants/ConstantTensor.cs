using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>What is known of an ONNX tensor while its graph is read.</summary>
/// <param name="Dims">The shape as ONNX sees it, batch included.</param>
internal abstract record OnnxValue(IReadOnlyList<int> Dims)
{
    public int Rank => Dims.Count;
}

/// <summary>A tensor that does not depend on the input. Doubles hold every float type, and any integer that a shape needs.</summary>
internal sealed record ConstantTensor(ElementType Type, IReadOnlyList<int> Dims, double[] Values) : OnnxValue(Dims)
{
    public bool IsInteger => Type is not (ElementType.Float or ElementType.Double or ElementType.Float16 or ElementType.Bfloat16);

    public static ConstantTensor Scalar(double value, ElementType type = ElementType.Float) => new(type, [], [value]);

    public static ConstantTensor Of(IReadOnlyList<int> values) => new(ElementType.Int64, [values.Count], [.. values]);

    public float[] ToFloats() => Array.ConvertAll(Values, value => (float)value);

    /// <summary>Exporters write "to the end" as the largest 64-bit integer, which saturates here.</summary>
    public int[] ToInts() => Array.ConvertAll(Values, int.CreateSaturating);

    /// <summary>The elements at <paramref name="places"/>, in the shape <paramref name="dims"/>.</summary>
    public ConstantTensor Take(IReadOnlyList<int> dims, int[] places) => new(Type, dims, Array.ConvertAll(places, place => Values[place]));

    public ConstantTensor Transposed(params IReadOnlyList<int> axes) =>
        Take(Import.Dims.Pick(Dims, axes), Import.Dims.Transposing(Dims, axes));

    public ConstantTensor BroadcastTo(IReadOnlyList<int> dims) =>
        dims.SequenceEqual(Dims) ? this : Take(dims, Import.Dims.Broadcasting(Dims, dims));

    public ConstantTensor Map(Func<double, double> change) => this with { Values = Array.ConvertAll(Values, change.Invoke) };
}
