using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Does work that is the same at every step once. Afterwards a value is repeated only where an operation needs it to vary; the
/// gradient of a hoisted layer is summed over time before it is used.
/// <code>neuron(dense(repeat(x)))  =>  neuron(dense(x))</code>
/// </summary>
internal static class HoistConstants
{
    public static Graph Run(Graph graph)
    {
        var rewriter = new GraphRewriter(graph);
        rewriter.Visit(node => node.Op switch
        {
            Op.Repeat => rewriter.New(node.Operands[0]),
            Op.Concat when rewriter.NewOperands(node) is var parts && parts.Any(part => part.Type.Extent == Extent.Varying) =>
                rewriter.Add(node.Name, node.Op, [.. parts.Select(rewriter.Varying)]),
            _ => null,
        });
        return rewriter.Finish(frame => frame with
        {
            Probes = [.. frame.Probes.Select(probe => probe with { Value = rewriter.Varying(rewriter[probe.Value]).Name })],
        });
    }
}
