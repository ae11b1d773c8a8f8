using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Makes max pooling right for rates. The maximum at each step would add up the peaks of different inputs, and so overshoot.
/// The rises of the largest running sum add up to exactly the largest sum.
/// <code>max_pool(x)  =>  m - delay(m), where m = max_pool(integrate(x))</code>
/// </summary>
internal static class PoolRunningSums
{
    public static Graph Run(Graph graph)
    {
        HashSet<string> fluctuating = Activation.Downstream(graph, node => node.Op is Op.Neuron);
        return GraphRewriter.Rewrite(graph, (rewriter, node) =>
        {
            if (node.Op is not Op.MaxPool || !fluctuating.Contains(node.Name))
                return null;
            Node sums = rewriter.AddFresh($"{node.Name}.sums", new Op.Neuron(RateNeurons.Integrator), rewriter.NewOperands(node));
            Node largest = rewriter.Add(node.Name, node.Op, sums);
            Node before = rewriter.AddFresh($"{node.Name}.before", new Op.Delay(node.Shape), largest);
            return rewriter.Map($"{node.Name}.rise", v => v[0] - v[1], largest, before);
        });
    }
}
