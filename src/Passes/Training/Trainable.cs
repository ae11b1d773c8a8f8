using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Which values need a gradient.</summary>
internal static class Trainable
{
    /// <summary>The trainable parameters, and all that depends on them.</summary>
    public static ISet<string> Values(Graph graph)
    {
        var values = new HashSet<string>();
        var pending = new Stack<Node>(graph.Nodes.Where(node => node.Op is Op.Parameter { Rate: not 0 }));
        while (pending.Count > 0)
        {
            Node node = pending.Pop();
            if (values.Add(node.Name))
                graph.UsersOf(node.Name).Where(user => Passes(user, node)).ToList().ForEach(pending.Push);
        }

        return values;
    }

    /// <summary>
    /// A gradient reaches every operand but a neuron's parameters, and shared values that broadcast other than by channel.
    /// </summary>
    public static bool Passes(Node user, Node operand) => operand.Type.Extent != Extent.Shared || user.Op switch
    {
        Op.Neuron => false,
        Op.Map or Op.Add => operand.Shape == new Shape(user.Shape.Channels) || operand.Type == user.Type,
        _ => true,
    };
}
