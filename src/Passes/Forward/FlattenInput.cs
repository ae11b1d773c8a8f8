using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Where an image is only scaled or encoded before it is flattened, takes it flat from the start. Its bytes are the same, and the
/// kernels need not reorder and pad its channels.
/// <code>reshape(map(input [1, 28, 28]))  =>  map(input [784])</code>
/// </summary>
internal static class FlattenInput
{
    public static Graph Run(Graph graph)
    {
        Node last = graph.Input;
        while (graph.UsersOf(last.Name).ToList() is [var user] && Programs.ProbesOf(graph).All(probe => probe.Value != last.Name))
        {
            if (user.Op is Op.Reshape { Shape.Count: 1 })
            {
                return GraphRewriter.Rewrite(graph, (rewriter, node) =>
                    node.Op is Op.Input input ? rewriter.Add(node.Name, new Op.Input(input.Type with { Shape = user.Shape }))
                    : node.Op is Op.Reshape && rewriter.New(node.Operands[0]) is var x && x.Shape == node.Shape ? x : null);
            }

            bool ignoresShape = user.Op is Op.Repeat or Op.Map or Op.Neuron or Op.Dropout
                && graph.OperandsOf(user).All(operand => operand == last || operand.Type == TensorType.Shared(new Shape(1)));
            if (!ignoresShape)
                break;
            last = user;
        }

        return graph;
    }
}
