using SnnCompiler.IR;

namespace SnnCompiler.Passes;

internal static class SharedValues
{
    /// <summary>The value of a parameter, or of a node that is computed from parameters alone; otherwise null.</summary>
    public static float[]? Of(Model model, Node node)
    {
        if (node.Op is Op.Parameter parameter)
            return model.Weights.ContainsKey(node.Name) || parameter.Initializer.Spread == 0 ? model[node.Name] : null;
        if (node.Type.Extent != Extent.Shared || node.Op is not (Op.Standardize or Op.Map or Op.Add))
            return null;

        // The interpreter runs a graph of this one node, over the values of its operands.
        var weights = new Dictionary<string, float[]>();
        foreach (Node operand in model.Graph.OperandsOf(node))
        {
            if (Of(model, operand) is not { } values)
                return null;
            weights[operand.Name] = values;
        }

        static Node AsParameter(Node operand) => operand with { Op = new Op.Parameter(operand.Shape, Initializer.Zeros), Operands = [] };
        Node[] nodes = [.. weights.Keys.Select(name => AsParameter(model.Graph[name])), node];
        return Interpreter.RunShared(new Model(new Graph(node.Name, 1, nodes, node.Name), weights)).Output;
    }
}
