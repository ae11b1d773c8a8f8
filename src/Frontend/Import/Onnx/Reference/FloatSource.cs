namespace SnnCompiler.Frontend.Import;

/// <summary>An ONNX tensor, and how its elements lie in the IR node that has the same values.</summary>
internal sealed record Tap(string Tensor, View View);

/// <summary>What ties an imported float network to its file, so that the file itself can be run and compared.</summary>
/// <param name="File">The model.</param>
/// <param name="Input">The model's input.</param>
/// <param name="Fed">How that input lies in the network's.</param>
/// <param name="Scores">The network's output.</param>
/// <param name="Activations">The layers that conversion needs statistics of.</param>
internal sealed record FloatSource(OnnxFile File, InputBinding Input, View Fed, Tap Scores, IReadOnlyList<Tap> Activations)
{
    /// <summary>Whether the file rounds its activations, which the imported network does not.</summary>
    public bool Rounds => File.Graph.Node.Any(node => node.OpType is "QuantizeLinear" or "DynamicQuantizeLinear");
}
