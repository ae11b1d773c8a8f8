using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// How the host turns a sample into the chip's input spikes: the mean of each square of <paramref name="Pool"/> pixels a side, scaled from
/// <paramref name="Range"/> to 0..1, then accumulate-and-fire.
/// </summary>
internal sealed record InputCoding(TensorType Type, int Pool = 1, InputRange? Range = null)
{
    /// <summary>Whether the samples go to the chip as they are.</summary>
    public bool IsDirect => Type is { Kind: Kind.Spikes, Extent: Extent.Varying } && Pool == 1 && Range is null;

    public Shape Pooled => Pool == 1 ? Type.Shape : new Shape(Type.Shape[0], Type.Shape[1] / Pool, Type.Shape[2] / Pool);

    /// <summary>
    /// The coding that <see cref="Build"/> or <see cref="EncodeSpikes"/> put into a model, and the node that holds its spikes.
    /// </summary>
    public static (InputCoding Coding, Node Spikes) Of(Model model)
    {
        Graph graph = model.Graph;
        var coding = new InputCoding(graph.Input.Type);
        if (!graph.Contains(EncodeSpikes.Encoder))
            return (coding, graph.Input);

        Node encoder = graph[EncodeSpikes.Encoder];
        if (encoder.Op is not Op.Neuron { Model.Parameters.Count: 0 } neuron
            || NeuronTraits.Of(neuron.Model, []) != NeuronTraits.Of(Neurons.SoftResetIf(), []))
            throw Reserved();
        for (Node node = graph[encoder.Operands[0]]; node.Op is not Op.Input; node = graph[node.Operands[0]])
        {
            coding = node.Op switch
            {
                Op.Repeat => coding,
                Op.AvgPool pool when coding.Pool == 1 && pool == Pooling(pool.Window.X.Size) => coding with { Pool = pool.Window.X.Size },
                Op.Map when node.Operands.Skip(1).SequenceEqual([EncodeSpikes.Low, EncodeSpikes.Span]) =>
                    coding with { Range = new InputRange(model[EncodeSpikes.Low], model[EncodeSpikes.Span]) },
                _ => throw Reserved(),
            };
        }

        return (coding, encoder);
    }

    /// <summary>Adds the input and its encoder, and gives the spikes.</summary>
    public Node Build(GraphBuilder builder, Dictionary<string, float[]> weights)
    {
        Node x = builder.Add("input", new Op.Input(Type));
        return IsDirect ? x : EncodeSpikes.Encode(builder, Pool == 1 ? x : builder.Add("input.pooled", Pooling(Pool), x), Range, weights);
    }

    private static Op.AvgPool Pooling(int size) => new(Window.Square(size, size), size * size);

    private static CompileException Reserved() =>
        Catalog.BadGraph.With($"the name {EncodeSpikes.Encoder} is kept for the encoder of the input, but names something else")
            .ToException();
}
