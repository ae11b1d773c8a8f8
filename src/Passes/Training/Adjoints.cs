using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>The adjoint table: one rule for each operation. Neurons are in <see cref="NeuronAdjoint"/>.</summary>
internal sealed class Adjoints(GraphBuilder builder)
{
    /// <summary>
    /// What operand <paramref name="index"/> of <paramref name="node"/> gains when the node's gradient is <paramref name="d"/>. The
    /// result may still have to be summed or broadcast to the operand's type.
    /// </summary>
    public Node? Of(Node node, int index, Node d)
    {
        Node[] x = [.. node.Operands.Select(operand => builder[operand])];
        string name = $"d.{x[index].Name}";
        Node Add(Op op, params Node[] operands) => builder.AddFresh(name, op, operands);

        return (node.Op, index) switch
        {
            (Op.Linear linear, 0) => Add(new Op.InputGrad(linear), d, x[1], x[0]),
            (Op.Linear linear, 1) => Add(new Op.WeightGrad(linear), d, x[1], x[0]),
            (Op.Linear or Op.Add or Op.Repeat or Op.SumChannels, _) => d,
            (Op.AllReduce, _) => Add(new Op.AllReduce(), d),
            (Op.Pool pool, _) => Add(new Op.PoolGrad(pool), d, x[0]),
            (Op.Reshape, _) => Add(new Op.Reshape(x[0].Shape), d),
            (Op.Transpose(var axes), _) => Add(new Op.Transpose([.. Enumerable.Range(0, axes.Count).OrderBy(axis => axes[axis])]), d),
            (Op.Concat, _) => Add(new Op.Slice(x.Take(index).Sum(part => part.Shape.Channels), x[index].Shape.Channels), d),
            (Op.Slice(var start, var count), _) =>
                Add(new Op.Concat(), [.. Zeros(x[0], 0, start), d, .. Zeros(x[0], start + count, x[0].Shape.Channels)]),
            (Op.Delay delay, _) => Add(new Op.Advance(delay.Shape), d),
            (Op.Map map, _) => Map(name, map, index, x, d),
            _ => throw new InvalidOperationException($"{OpPrinter.Head(node.Op)} must be lowered before it is differentiated."),
        };
    }

    private Node[] Zeros(Node like, int start, int end) =>
        start == end ? [] : [builder.Map("zeros", _ => 0, builder.AddFresh($"{like.Name}.rest", new Op.Slice(start, end - start), like))];

    private Node? Map(string name, Op.Map map, int index, Node[] operands, Node d)
    {
        string gradient = "d";
        while (map.Variables.Contains(gradient))
            gradient += "_";
        Expr body = map.Body.Adjoint(map.Variables[index], Expr.Var(gradient)).WithoutStopGradient();
        if (body is Expr.Constant(0))
            return null;
        if (body is Expr.Variable)
            return d;

        int[] used = [.. Enumerable.Range(0, operands.Length).Where(i => body.Variables().Contains(map.Variables[i]))];
        var adjoint = new Op.Map([gradient, .. used.Select(i => map.Variables[i])], body);
        return builder.AddFresh(name, adjoint, [d, .. used.Select(i => operands[i])]);
    }
}
