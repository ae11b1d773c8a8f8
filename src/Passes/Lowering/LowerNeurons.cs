using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Replaces each neuron layer with a scan, whose state stays in registers. On a cycle, and everywhere for streaming, the layer must
/// stop after each step, so it becomes maps whose state passes through delays.
/// <code>neuron(x)  =>  scan(x) { let u1 = 0.5 * u + i; let s = u1 >= 1; next u = u1 * (1 - s); yield s }</code>
/// </summary>
internal static class LowerNeurons
{
    public static Graph Run(Graph graph, bool stepwise)
    {
        ISet<string> cyclic = Schedule.OnCycles(graph);
        return GraphRewriter.Rewrite(graph, (rewriter, node) =>
        {
            if (node.Op is not Op.Neuron(var model))
                return null;
            var step = new NeuronStep(model);
            Op.Scan scan = Sweeps.Prune(new Op.Scan(step.Inputs, step.Forward, Recurrence.None, step.Output));
            List<Node> operands = [.. rewriter.NewOperands(node)];
            if (!stepwise && !cyclic.Contains(node.Name))
                return rewriter.Add(node.Name, scan, operands);
            operands[0] = rewriter.Varying(operands[0]);
            return Sweeps.Unroll(rewriter, node.Name, scan.Forward, scan.Result, new Op.Delay(node.Shape), Sweeps.Inputs(scan, operands));
        });
    }
}
