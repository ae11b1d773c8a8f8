using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Makes the backward graph event-driven. A value is gated if it is never negative and its gradient counts only where it is not zero:
/// spikes under a rule that reads gradients only at spikes, and whatever moves, pools or adds gated values. The gradient of a gated
/// input is then computed at its events alone.
/// <code>dense_input_grad %d, %w, %spikes  =>  event_input_grad %d, %w, %spikes</code>
/// </summary>
internal static class DemandEvents
{
    public static Graph Run(Graph graph, LearningOptions options)
    {
        HashSet<string> gated = Gated(graph, options);
        return graph.WithNodes(graph.Nodes.Select(node =>
            node.Op is Op.InputGrad grad && gated.Contains(node.Operands[2]) ? node with { Op = grad with { AtEvents = true } } : node));
    }

    private static HashSet<string> Gated(Graph graph, LearningOptions options)
    {
        ISet<string> trainable = Trainable.Values(graph);
        bool ReadsOnlyAtSpikes(Node node) => node.Op is Op.Neuron && new NeuronAdjoint(node, options, graph.TimeSteps).ReadsOnlyAtSpikes;
        bool IsSource(Node node) => node.Type.Kind == Kind.Spikes && (!trainable.Contains(node.Name) || ReadsOnlyAtSpikes(node));

        // Around a cycle the answer depends on itself, so start from every candidate and strike out until the rest agree.
        HashSet<string> sources = [.. graph.Nodes.Where(IsSource).Select(node => node.Name)];
        HashSet<string> gated = [.. sources, .. graph.Nodes.Where(KeepsEvents).Select(node => node.Name)];
        int struck;
        do
            struck = gated.RemoveWhere(name => !sources.Contains(name) && !graph[name].Operands.All(gated.Contains));
        while (struck > 0);

        return gated;
    }

    private static bool KeepsEvents(Node node) =>
        node.Op is Op.Repeat or Op.Reshape or Op.Transpose or Op.Concat or Op.Slice or Op.Add or Op.Pool or Op.Delay
        || (node.Op is Op.Map map && IsPositiveProduct(map.Body));

    // Where dropout's mask makes the product zero, it also stops the gradient.
    private static bool IsPositiveProduct(Expr expr) => expr is Expr.Variable or Expr.Constant(> 0)
        || (expr is Expr.Binary(BinaryOp.Multiply, var a, var b) && IsPositiveProduct(a) && IsPositiveProduct(b));
}
