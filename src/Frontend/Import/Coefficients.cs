using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The numbers in one layer's expressions: a literal where all its neurons agree, and otherwise a frozen parameter.</summary>
internal sealed class Coefficients(ModelBuilder builder, string layer, Shape shape)
{
    private readonly List<string> variables = [];
    private readonly List<Node> parameters = [];

    /// <summary>A layer's values in the smallest shape that holds them: one for all, one for each channel, or one each.</summary>
    public static (Shape Shape, float[] Values) Compact(Shape shape, float[] values)
    {
        if (values.All(values[0].Equals))
            return (new Shape(1), [values[0]]);

        float[] perChannel = [.. Enumerable.Range(0, shape.Channels).Select(channel => values[channel * shape.Positions])];
        bool channelsAgree = values.Index().All(value => value.Item.Equals(perChannel[value.Index / shape.Positions]));
        return channelsAgree ? (new Shape(shape.Channels), perChannel) : (shape, values);
    }

    /// <param name="name">The variable's name, if one is needed.</param>
    /// <param name="values">One for each element of the layer, or one for all.</param>
    public Expr Of(string name, float[] values)
    {
        (Shape stored, values) = Compact(shape, values);
        if (values is [float only])
            return only;

        variables.Add(name);
        parameters.Add(builder.Stored($"{layer}.{name}", stored, values, rate: 0));
        return Expr.Var(name);
    }

    public Node AddNeuron(NeuronModel model, Node current) =>
        builder.AddFresh(layer, new Op.Neuron(model with { Parameters = variables }), [builder.Varying(current), .. parameters]);

    public Node AddMap(Expr body, IEnumerable<string> inputs, IEnumerable<Node> operands) =>
        builder.AddFresh(layer, new Op.Map([.. inputs, .. variables], body), [.. operands, .. parameters]);
}
