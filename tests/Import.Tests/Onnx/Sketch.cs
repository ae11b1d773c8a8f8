using System.Globalization;
using Google.Protobuf;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.Onnx;

/// <summary>
/// Builds an ONNX model from one line: <c>1,2,6,6; a=Conv x w:3,2,3,3 @pads=1,1,1,1; Relu $</c>. It starts with the shape of the input x,
/// where 0 is free. $ is the last result, and the model's output. Constants are random (w: signed, p: positive, q: int8, n: int32) in the
/// shape given, or literal (i: int64 list, k: int64, f: float, u8:, s8:).
/// </summary>
internal static class Sketch
{
    public static OnnxFile File(string text, int opset = 19) => OnnxFile.Parse(Proto(text, opset).ToByteArray(), "sketch.onnx");

    public static OnnxImport Import(string text, int opset = 19) => OnnxImporter.Import(File(text, opset), _ => { });

    public static float[] Noise(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextSingle()) - 1)];
    }

    /// <summary>The diagnostics of an action that must fail.</summary>
    public static IReadOnlyList<Diagnostic> Faults(Func<object> action) => Assert.Throws<CompileException>(action).Diagnostics;

    public static ModelProto Proto(string text, int opset = 19)
    {
        string[] statements = text.Split(';', StringSplitOptions.TrimEntries);
        static DimensionProto Axis(long length) => length > 0 ? new() { DimValue = length } : new();
        var shape = new TensorShapeProto { Dim = { Longs(statements[0]).Select(Axis) } };
        var graph = new GraphProto { Name = "sketch", Input = { Instruments.Floats("x", shape) } };
        string last = "x";
        foreach (string[] words in statements.Skip(1).Select(statement => statement.Split(' ')))
        {
            string[] head = words[0].Split('='), name = head[^1].Split('/');
            graph.Node.Add(new NodeProto
            {
                OpType = name[^1],
                Domain = name.Length > 1 ? name[0] : "",
                Input = { words.Skip(1).Where(word => word[0] != '@')
                    .Select(word => word == "$" ? last : word == "-" ? "" : Operand(graph, word)) },
                Output = { head.Length > 1 ? head[0].Split(',') : [$"t{graph.Node.Count}"] },
                Attribute = { words.Where(word => word[0] == '@').Select(word => Attribute(word[1..].Split('='))) },
            });
            last = graph.Node[^1].Output[0];
        }

        graph.Output.Add(Instruments.Floats(last));
        IEnumerable<OperatorSetIdProto> sets = graph.Node.Select(node => node.Domain).Append("").Distinct()
            .Select(domain => new OperatorSetIdProto { Domain = domain, Version = domain.Length == 0 ? opset : 1 });
        return new ModelProto { IrVersion = 9, Graph = graph, OpsetImport = { sets } };
    }

    private static long[] Longs(string list) =>
        [.. list.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(item => long.Parse(item, CultureInfo.InvariantCulture))];

    private static float Number(string text) => float.Parse(text, CultureInfo.InvariantCulture);

    private static AttributeProto Attribute(string[] pair) => pair[1] switch
    {
        [>= 'A', ..] => new() { Name = pair[0], Type = AttributeType.String, S = ByteString.CopyFromUtf8(pair[1]) },
        var list when list.Contains('.') && list.Contains(',') =>
            new() { Name = pair[0], Type = AttributeType.Floats, Floats = { list.Split(',').Select(Number) } },
        var real when real.Contains('.') => new() { Name = pair[0], Type = AttributeType.Float, F = Number(real) },
        var list when list.Contains(',') => new() { Name = pair[0], Type = AttributeType.Ints, Ints = { Longs(list) } },
        var whole => new() { Name = pair[0], Type = AttributeType.Int, I = Longs(whole)[0] },
    };

    private static string Operand(GraphProto graph, string word)
    {
        if (word.Split(':') is not [string kind, string list])
            return word;
        float[] Random() => Noise((int)Longs(list).Aggregate(1L, (a, b) => a * b), 100 + graph.Initializer.Count);
        TensorProto tensor = kind switch
        {
            "w" => new() { DataType = ElementType.Float, Dims = { Longs(list) }, FloatData = { Random().Select(value => value / 2) } },
            "p" =>
                new() { DataType = ElementType.Float, Dims = { Longs(list) }, FloatData = { Random().Select(value => 1 + (value / 2)) } },
            "q" or "n" => new()
            {
                DataType = kind == "q" ? ElementType.Int8 : ElementType.Int32,
                Dims = { Longs(list) },
                Int32Data = { Random().Select(value => (int)(60 * value)) }
            },
            "i" => new() { DataType = ElementType.Int64, Dims = { Longs(list).Length }, Int64Data = { Longs(list) } },
            "k" => new() { DataType = ElementType.Int64, Int64Data = { Longs(list) } },
            "f" => new() { DataType = ElementType.Float, FloatData = { Number(list) } },
            _ => new() { DataType = kind == "u8" ? ElementType.Uint8 : ElementType.Int8, Int32Data = { (int)Number(list) } },
        };
        tensor.Name = $"c{graph.Initializer.Count}";
        graph.Initializer.Add(tensor);
        return tensor.Name;
    }
}
