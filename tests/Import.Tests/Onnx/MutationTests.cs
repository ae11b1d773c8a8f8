using Google.Protobuf;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Import.Tests.Onnx;

public class MutationTests
{
    private static readonly long[] Extremes = [0, 1, -1, 2, 3, -2, 4, 7, 65536, int.MaxValue, int.MinValue, long.MaxValue];
    private static readonly string[] Operators = [.. Translator.Operators.Concat(ConstantFolder.Operators).Order(StringComparer.Ordinal)];

    [Fact]
    public void A_damaged_model_is_imported_or_refused_with_a_diagnostic()
    {
        IEnumerable<string> sketches = OperatorTests.FloatModels.Cast<string>().Concat(OperatorTests.QuantizedModels.Cast<string>());
        Mutants.Survive(
            [.. sketches.Select(text => Sketch.Proto(text).ToByteArray())],
            (bytes, random) => Damage(ModelProto.Parser.ParseFrom(bytes), random),
            bytes => FloatImporter.Import(OnnxFile.Parse(bytes, "damaged.onnx"), _ => { }, null),
            usualRounds: 3000, mostBytes: 1 << 29, oneIn: 20);
    }

    /// <summary>Changed bytes seldom get past the decoder, so most damage is to the model's fields.</summary>
    private static byte[] Damage(ModelProto model, Random random)
    {
        T Any<T>(IList<T> items) => items[random.Next(items.Count)];
        void Change<T>(IList<T> items, T value)
        {
            if (items.Count == 0 || random.Next(5) == 0)
                items.Add(value);
            else if (random.Next(4) == 0)
                items.RemoveAt(random.Next(items.Count));
            else
                items[random.Next(items.Count)] = value;
        }

        GraphProto graph = model.Graph;
        for (int changes = random.Next(4); changes > 0; changes--)
        {
            NodeProto node = Any(graph.Node);
            AttributeProto attribute = node.Attribute.Count > 0 ? Any(node.Attribute) : new();
            TensorProto tensor = graph.Initializer.Count > 0 ? Any(graph.Initializer) : new();
            string[] name = Any(Operators).Split('.');
            Any<Action>(
            [
                () => (node.Domain, node.OpType) = (string.Join('.', name[..^1]), name[^1]),
                () => Change(node.Input, Any<string>(["", "x", tensor.Name, .. Any(graph.Node).Output])),
                () => Change(node.Output, "extra"),
                () => Change(node.Attribute,
                    new() { Name = Any(["axis", "group", "transA", "broadcast", "keepdims", "block_size", "to"]), I = Any(Extremes) }),
                () => Change(attribute.Ints, attribute.I = Any(Extremes)),
                () => Change(tensor.Int64Data, Any(Extremes)),
                () => Change(tensor.Dims, Any(Extremes)),
                () => Change(tensor.FloatData, Any([0, -1, float.NaN, float.MaxValue])),
                () => tensor.DataType = (ElementType)random.Next(24),
                () => Change(graph.Input[0].Type.TensorType.Shape.Dim, new() { DimValue = Any(Extremes) }),
                () => graph.Initializer.Add(new TensorProto { Name = tensor.Name, DataType = ElementType.Float,
                    Dims = { tensor.Dims.Select((length, axis) => axis == 0 ? 0 : length) } }),
            ])();
        }

        byte[] bytes = model.ToByteArray();
        for (int changes = random.Next(-4, 3); changes > 0; changes--)
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
    }
}
