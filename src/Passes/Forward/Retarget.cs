using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Fits a network to the data that it will run on.</summary>
internal static class Retarget
{
    /// <summary>Changes how the input arrives. The kinds and extents of all later values follow.</summary>
    public static Model Input(Model model, Kind kind, Extent extent) =>
        model.With(GraphRewriter.Rewrite(model.Graph, (rewriter, node) => node.Op switch
        {
            Op.Input input => rewriter.Varying(rewriter.Add(node.Name, new Op.Input(input.Type with { Kind = kind, Extent = extent }))),
            Op.Repeat => rewriter.Varying(rewriter.New(node.Operands[0])),
            _ => null,
        }));

    /// <summary>Changes the number of steps. Neurons keep their constants, even those that were chosen for the old number.</summary>
    public static Model Steps(Model model, int steps)
    {
        Limits.CheckTimeSteps(steps);
        Graph graph = model.Graph with { TimeSteps = steps };
        Verifier.Verify(graph);
        return model with { Graph = graph };
    }
}
