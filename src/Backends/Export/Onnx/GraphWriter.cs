using System.Runtime.InteropServices;
using Google.Protobuf;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>Writes one ONNX graph. Equal nodes and constants are written once, and those that no output needs are dropped.</summary>
internal sealed class GraphWriter(string prefix)
{
    private readonly GraphProto graph = new() { Name = prefix };
    private readonly Dictionary<IMessage, string> written = [];
    private readonly Dictionary<float[], string> arrays = [];
    private int count;

    public static AttributeProto Attribute(string name, long value) => new() { Name = name, Type = AttributeType.Int, I = value };

    public static AttributeProto Attribute(string name, float value) => new() { Name = name, Type = AttributeType.Float, F = value };

    public static AttributeProto Attribute(string name, IEnumerable<int> values) =>
        new() { Name = name, Type = AttributeType.Ints, Ints = { values.Select(value => (long)value) } };

    /// <summary>A tensor's description, in which a length of 0 is the free batch.</summary>
    public static ValueInfoProto Describe(string name, IEnumerable<int> dims, ElementType type = ElementType.Float)
    {
        static DimensionProto Axis(int length) => length == 0 ? new() { DimParam = "batch" } : new() { DimValue = length };
        var shape = new TensorShapeProto { Dim = { dims.Select(Axis) } };
        return new() { Name = name, Type = new() { TensorType = new() { ElemType = type, Shape = shape } } };
    }

    public string Input(ValueInfoProto input)
    {
        graph.Input.Add(input);
        return input.Name;
    }

    public string FreshName(string hint) => $"{prefix}{Numbers.Format(++count)}_{hint}";

    public string Node(string op, IEnumerable<string> inputs, params IEnumerable<AttributeProto> attributes)
    {
        var node = new NodeProto { OpType = op, Input = { inputs }, Attribute = { attributes } };
        if (!written.TryGetValue(node, out string? output))
            written[node] = output = Add(node.Clone(), FreshName(op));
        return output;
    }

    /// <summary>Adds a node with the given results, and returns the last one.</summary>
    public string Add(NodeProto node, params IReadOnlyList<string> outputs)
    {
        node.Output.Add(outputs);
        graph.Node.Add(node);
        return outputs[^1];
    }

    public string Scalar(float value) => Constant(new() { DataType = ElementType.Float, FloatData = { value } });

    public string Index(long value) => Constant(new() { DataType = ElementType.Int64, Int64Data = { value } });

    public string True() => Constant(new() { DataType = ElementType.Bool, Int32Data = { 1 } });

    public string Ints(params IReadOnlyList<int> values) =>
        Constant(new() { DataType = ElementType.Int64, Dims = { values.Count }, Int64Data = { values.Select(value => (long)value) } });

    /// <summary>Stores weights, once for each array however many steps or layers use it.</summary>
    public string Weights(string name, float[] values, IEnumerable<int> dims)
    {
        long[] lengths = [.. dims.Select(length => (long)length)];
        if (arrays.TryGetValue(values, out string? known)
            && graph.Initializer.First(tensor => tensor.Name == known).Dims.SequenceEqual(lengths))
            return known;
        var data = ByteString.CopyFrom(MemoryMarshal.AsBytes<float>(values));
        graph.Initializer.Add(
            new TensorProto { Name = arrays[values] = FreshName(name), DataType = ElementType.Float, Dims = { lengths }, RawData = data });
        return arrays[values];
    }

    /// <summary>Declares an output, which ONNX wants to be the result of a node of this graph, and no other output.</summary>
    public void Output(string value, IEnumerable<int> dims, ElementType type = ElementType.Float)
    {
        if (!graph.Node.Any(node => node.Output.Contains(value)) || graph.Output.Any(output => output.Name == value))
            value = Add(new NodeProto { OpType = "Identity", Input = { value } }, FreshName("Identity"));
        graph.Output.Add(Describe(value, dims, type));
    }

    public GraphProto Finish()
    {
        IReadOnlyList<NodeProto> needed = Dependencies.Of(graph, graph.Output.Select(output => output.Name));
        var finished = new GraphProto { Name = graph.Name, Input = { graph.Input }, Output = { graph.Output }, Node = { needed } };
        HashSet<string> read = [.. OnnxFile.GraphsIn(finished).SelectMany(part => part.Node).SelectMany(node => node.Input)];
        finished.Initializer.Add(graph.Initializer.Where(tensor => read.Contains(tensor.Name)));
        return finished;
    }

    private string Constant(TensorProto tensor)
    {
        if (written.TryGetValue(tensor, out string? name))
            return name;
        graph.Initializer.Add(new TensorProto(tensor) { Name = written[tensor] = FreshName("constant") });
        return written[tensor];
    }
}
