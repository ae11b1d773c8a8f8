using Google.Protobuf;
using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Examples.Digits;

/// <summary>Writes the perceptron as an exporter would.</summary>
internal static class OnnxWriter
{
    public static byte[] Write(Perceptron network) => new ModelProto
    {
        IrVersion = 8,
        ProducerName = "SnnCompiler digits example",
        OpsetImport = { new OperatorSetIdProto { Domain = "", Version = 17 } },
        Graph = new GraphProto
        {
            Name = "digits",
            Input = { Batch("image", 1, Handwriting.Side, Handwriting.Side) },
            Output = { Batch("scores", network.Output.Bias.Length) },
            Initializer = { Tensors("fc1", network.Hidden), Tensors("fc2", network.Output) },
            Node =
            {
                Node("Flatten", "pixels", "image"),
                Gemm("fc1", "sums", "pixels"),
                Node("Relu", "hidden", "sums"),
                Gemm("fc2", "scores", "hidden"),
            },
        },
    }.ToByteArray();

    private static NodeProto Node(string op, string output, params string[] inputs) =>
        new() { OpType = op, Input = { inputs }, Output = { output } };

    private static NodeProto Gemm(string layer, string output, string input) =>
        new(Node("Gemm", output, input, $"{layer}.weight", $"{layer}.bias"))
        {
            Name = layer,
            Attribute = { new AttributeProto { Name = "transB", Type = AttributeType.Int, I = 1 } },
        };

    private static TensorProto[] Tensors(string name, Layer layer) =>
    [
        Tensor($"{name}.weight", layer.Weights.SelectMany(row => row), layer.Weights.Length, layer.Weights[0].Length),
        Tensor($"{name}.bias", layer.Bias, layer.Bias.Length),
    ];

    private static TensorProto Tensor(string name, IEnumerable<float> values, params long[] dims) =>
        new() { Name = name, DataType = ElementType.Float, Dims = { dims }, FloatData = { values } };

    private static ValueInfoProto Batch(string name, params long[] dims)
    {
        var shape = new TensorShapeProto { Dim = { dims.Select(length => new DimensionProto { DimValue = length }) } };
        shape.Dim.Insert(0, new DimensionProto { DimParam = "batch" });
        return new() { Name = name, Type = new() { TensorType = new() { ElemType = ElementType.Float, Shape = shape } } };
    }
}
