using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Core.Tests;

internal static class Networks
{
    public static Graph Of(string notation, Rule rule = Rule.MpdEd, int steps = 4, bool events = false) =>
        Notation.Parse(notation, new NotationOptions(rule)
        {
            TimeSteps = steps,
            InputKind = events ? Kind.Spikes : Kind.Dense,
            InputExtent = events ? Extent.Varying : Extent.Constant,
        });

    /// <summary>A lone layer whose currents are the input plus a trainable zero, so that it has a gradient to show.</summary>
    public static Graph Layer(NeuronModel neuron, int width, int steps)
    {
        var builder = new GraphBuilder("layer", steps);
        Node input = builder.Input(new TensorType(new Shape(width), Kind.Dense, Extent.Varying));
        Node current = builder.Add("current", new Op.Add(), input, builder.Parameter("zero", new Shape(width), Initializer.Zeros));
        return builder.Build(builder.Dense("readout", builder.Add("layer", new Op.Neuron(neuron), current), 3));
    }
}
