using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Turns the input into spikes by accumulate-and-fire, whose rate is the input's value. Afterwards nothing but the encoder reads the input.
/// <code>dense(repeat(input))  =>  dense(neuron(repeat(input)))</code>
/// </summary>
internal static class EncodeSpikes
{
    public const string Name = "encode-spikes";
    public const string Encoder = "input.spikes";
    public const string Low = "input.low";
    public const string Span = "input.span";

    /// <param name="model">A forward model. It need not have weights.</param>
    /// <param name="range">The range of the input, if it is not 0 to 1. The spikes are scaled back to it.</param>
    public static Model Run(Model model, InputRange? range = null)
    {
        if (model.Graph.Input.Type.Kind == Kind.Spikes || model.Graph.Contains(Encoder))
            return model;

        var weights = new Dictionary<string, float[]>();
        Graph graph = GraphRewriter.Rewrite(model.Graph, (rewriter, node) => node.Op switch
        {
            Op.Input => Decode(rewriter, Encode(rewriter, rewriter.Copy(node), range, weights), range),
            Op.Repeat when rewriter.New(node.Operands[0]) is { Type.Extent: Extent.Varying } varying => varying,
            _ => null,
        });
        return model.With(graph, weights);
    }

    /// <summary>Adds the encoder after <paramref name="x"/>, and its range to <paramref name="weights"/>.</summary>
    public static Node Encode(GraphBuilder builder, Node x, InputRange? range, Dictionary<string, float[]> weights)
    {
        if (range is not null)
        {
            (weights[Low], weights[Span]) = (range.Low, range.Span);
            var channels = new Shape(range.Low.Length);
            x = builder.Map(
                "input.unit", v => (v[0] - v[1]) / v[2], x,
                builder.Parameter(Low, channels, Initializer.Zeros, rate: 0), builder.Parameter(Span, channels, Initializer.Ones, rate: 0));
        }

        return builder.Add(Encoder, new Op.Neuron(Neurons.SoftResetIf()), builder.Varying(x));
    }

    private static Node Decode(GraphBuilder builder, Node spikes, InputRange? range) =>
        range is null ? spikes : builder.Map("input.decoded", x => (x[0] * x[2]) + x[1], spikes, builder[Low], builder[Span]);
}
