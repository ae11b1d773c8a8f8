using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Makes the scaling of the input a part of the network, so that a saved model takes data as it comes.</summary>
internal static class InputScaling
{
    public const string Scaled = "input.scaled", Scale = "input.scale", Shift = "input.shift";

    /// <summary>Feeds the network input * scale + shift. Each array has one value, or one for each channel.</summary>
    public static Model Apply(Model model, float[] scale, float[] shift)
    {
        // Where a static input is repeated, the scaling follows the repetition like any other layer.
        Node input = model.Graph.Input, last = model.Graph.UsersOf(input.Name).ToList() is [{ Op: Op.Repeat } repeat] ? repeat : input;
        Graph graph = GraphRewriter.Rewrite(model.Graph, (rewriter, node) => node != last ? null : rewriter.Map(
            Scaled, x => (x[0] * x[1]) + x[2], rewriter.Copy(node),
            rewriter.Parameter(Scale, new Shape(scale.Length), Initializer.Ones, rate: 0),
            rewriter.Parameter(Shift, new Shape(shift.Length), Initializer.Zeros, rate: 0)));
        return model.With(graph, new Dictionary<string, float[]> { [Scale] = scale, [Shift] = shift });
    }
}
