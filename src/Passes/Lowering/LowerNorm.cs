using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Spells out batch norm and weight standardisation as two sums, a little arithmetic for each channel, and one affine map. They then
/// need no adjoint or kernel of their own, and the map fuses with the neurons after it.
/// <code>batch_norm(x)  =>  x * scale + shift, both from sum_channels(x) and sum_channels(x * x)</code>
/// </summary>
internal sealed class LowerNorm(Graph graph, bool training)
{
    private readonly GraphRewriter rewriter = new(graph);
    private readonly List<Binding> updates = [];

    public static Graph Run(Graph graph, bool training) => new LowerNorm(graph, training).Run();

    /// <summary>Batch norm with its running statistics, over the same operands.</summary>
    public static Op.Map AsMap(Op.BatchNorm norm)
    {
        Expr scale = Scale(Expr.Var("gain"), Expr.Var("variance"), norm.Epsilon);
        Expr shift = Expr.Var("offset") - (Expr.Var("mean") * scale);
        return new Op.Map(["x", "gain", "offset", "mean", "variance"], (Expr.Var("x") * scale) + shift);
    }

    private static Expr Scale(Expr gain, Expr variance, float epsilon) => gain / Expr.Sqrt(variance + epsilon);

    private Graph Run()
    {
        if (training && Schedule.OnCycles(graph).FirstOrDefault(name => graph[name].Op is Op.BatchNorm) is { } cyclic)
            throw Catalog.NormInCycle.With(cyclic).ToException();
        rewriter.Visit(node => node.Op switch
        {
            Op.BatchNorm norm => BatchNorm(node, norm, rewriter.NewOperands(node)),
            Op.Standardize standardize => Standardize(node, standardize, rewriter.NewOperands(node)),
            _ => null,
        });
        return rewriter.Finish(frame => frame with { Updates = updates });
    }

    private Node Standardize(Node node, Op.Standardize op, IReadOnlyList<Node> operands)
    {
        Node Average(string hint, Node sum) => rewriter.Map(hint, v => v[0] / node.Shape.Positions, sum);
        (Node mean, Node variance) = Moments(node.Name, operands[0], Average);
        return Normalize(node.Name, operands, mean, variance, op.Epsilon);
    }

    private Node BatchNorm(Node node, Op.BatchNorm op, IReadOnlyList<Node> operands)
    {
        if (!training)
            return Normalize(node.Name, operands, operands[3], operands[4], op.Epsilon);

        Node x = operands[0], batch = rewriter.AddFresh("batch", new Op.BatchSize());
        float perSample = (float)x.Shape.Positions * (x.Type.Extent == Extent.Varying ? graph.TimeSteps : 1);
        (Node mean, Node variance) = Moments(node.Name, x, (hint, sum) =>
            rewriter.Map(hint, v => v[0] / (v[1] * perSample), rewriter.AddFresh($"{sum.Name}.all", new Op.AllReduce(), sum), batch));

        // The running variance is unbiased, and counts every step even where the layer was hoisted.
        float overAllSteps = (float)x.Shape.Positions * graph.TimeSteps;
        Expr Unbiased(Expr biased, Expr samples) => biased * (1 + (1 / Expr.Max((samples * overAllSteps) - 1, 1)));
        Track(operands[3], op.Momentum, v => v[1], mean);
        Track(operands[4], op.Momentum, v => Unbiased(v[1], v[2]), variance, batch);
        return Normalize(node.Name, operands, mean, variance, op.Epsilon);
    }

    private (Node Mean, Node Variance) Moments(string name, Node x, Func<string, Node, Node> average)
    {
        Node sum = rewriter.AddFresh($"{name}.sum", new Op.SumChannels(), x);
        Node squares = rewriter.AddFresh($"{name}.squares", new Op.SumChannels(), rewriter.Map($"{name}.square", v => v[0] * v[0], x));
        Node mean = average($"{name}.mean", sum), power = average($"{name}.power", squares);
        return (mean, rewriter.Map($"{name}.variance", v => Expr.Max(v[0] - (v[1] * v[1]), 0), power, mean));
    }

    private Node Normalize(string name, IReadOnlyList<Node> operands, Node mean, Node variance, float epsilon)
    {
        Node scale = rewriter.Map($"{name}.scale", v => Scale(v[0], v[1], epsilon), operands[1], variance);
        Node shift = rewriter.Map($"{name}.shift", v => v[0] - (v[1] * v[2]), operands[2], mean, scale);
        var affine = new Op.Map(["x", "scale", "shift"], (Expr.Var("x") * Expr.Var("scale")) + Expr.Var("shift"));
        return rewriter.Add(name, affine, operands[0], scale, shift);
    }

    private void Track(Node statistic, float momentum, Func<IReadOnlyList<Expr>, Expr> observed, params Node[] operands)
    {
        Node next = rewriter.Map(
            $"{statistic.Name}.next", v => ((1 - momentum) * v[0]) + (momentum * observed(v)), [statistic, .. operands]);
        updates.Add(new Binding(statistic.Name, next.Name));
    }
}
