using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What to tell a user whose model has an operator with no translation.</summary>
internal static class Remedies
{
    private const int NodesNamed = 12;

    /// <summary>One diagnostic for all the nodes of an operator.</summary>
    public static Diagnostic Unsupported(IReadOnlyList<NodeProto> nodes)
    {
        string name = nodes[0].Operator(), labels = string.Join(", ", nodes.Take(NodesNamed).Select(node => $"'{node.Label()}'"));
        string more = nodes.Count > NodesNamed ? $" and {Numbers.Format(nodes.Count - NodesNamed)} more" : "";
        string form = ConstantFolder.Operators.Contains(name) ? " on values that depend on the data"
            : Heads.Operators.Contains(name) ? " before the end of the network"
            : "";
        return Catalog.UnsupportedOperator.With(name, form, $"{(nodes.Count == 1 ? "node" : "nodes")} {labels}{more}", For(nodes[0]));
    }

    private static string For(NodeProto node) => node.OpType switch
    {
        "LayerNormalization" or "InstanceNormalization" or "GroupNormalization" or "RMSNormalization" or "LpNormalization" or "LRN" =>
            "It takes statistics of each sample, which spikes do not carry: train with batch norm instead",
        "LSTM" or "GRU" or "RNN" or "Attention" => "Train a recurrent spiking network instead, or import one from NIR",
        "Resize" or "Upsample" or "ConvTranspose" => "Resize the data before the network, and export the layers after that",
        "Softmax" or "LogSoftmax" or "ArgMax" or "TopK" => "Export the network up to its class scores",
        _ when node.Domain.StartsWith("com.microsoft", StringComparison.Ordinal) =>
            "Use the model as it was before ONNX Runtime optimised it",
        "LIF" or "IF" or "LIFNode" or "IFNode" => "It is not part of ONNX: export the neurons as plain arithmetic, or as a NIR file",
        _ => "Replace it with dense, convolution, pooling and ReLU layers, or export the network without it",
    };
}
