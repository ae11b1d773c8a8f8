using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Finds the class scores behind the operators that turn them into probabilities or labels, which never change the winner.
/// </summary>
internal static class Heads
{
    private static readonly string[] Deciding =
        ["Softmax", "LogSoftmax", "Sigmoid", "Hardmax", "ArgMax", "TopK", "ai.onnx.ml.ZipMap", "com.microsoft.QLinearSoftmax"];

    private static readonly string[] Labelling = ["ai.onnx.ml.ArrayFeatureExtractor", "ai.onnx.ml.LabelEncoder", "ai.onnx.ml.Normalizer"];

    private static readonly string[] Passing =
        ["Cast", "Log", "Exp", "Transpose", "QuantizeLinear", "DequantizeLinear", .. ShapeRules.Reshapes];

    public static IEnumerable<string> Operators => Deciding.Concat(Labelling);

    /// <summary>The tensor of scores that leads to <paramref name="output"/>, and the operators in between.</summary>
    public static (string Scores, IReadOnlyList<string> Head) Strip(GraphProto graph, string output)
    {
        (string scores, int length) = (output, 0);
        List<string> passed = [];
        foreach (NodeProto node in graph.Node.Reverse())
        {
            if (!node.Output.Contains(output))
                continue;
            string name = node.Operator();
            if (!Operators.Concat(Passing).Contains(name) || node.Input.Count == 0)
                break;
            output = node.OpType == "ArrayFeatureExtractor" ? node.Input[^1] : node.Input[0];
            passed.Add(name);
            if (Deciding.Contains(name))
                (scores, length) = (output, passed.Count);
        }

        return (scores, [.. passed.Take(length).Intersect(Operators).Reverse()]);
    }
}
