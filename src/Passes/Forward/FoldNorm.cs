using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// For a model that will only run: moves batch norm, weight standardisation and other affine maps with fixed coefficients into the
/// weights and bias of the layer before them, or of the dense layer after them, and removes dropout.
/// <code>batch_norm(conv(x, w))  =>  conv(x, w * scale, shift)</code>
/// </summary>
internal sealed class FoldNorm
{
    private readonly Model model;
    private readonly GraphRewriter rewriter;
    private readonly Dictionary<string, float[]> folded = [];
    private readonly HashSet<string> absorbed = [];

    private FoldNorm(Model model) => (this.model, rewriter) = (model, new GraphRewriter(model.Graph));

    private Graph Graph => model.Graph;

    public static Model Run(Model model)
    {
        var pass = new FoldNorm(model.With(LowerDropout.Run(model.Graph, training: false)));
        pass.rewriter.Visit(pass.Rewrite);
        return model.With(pass.rewriter.Finish(), pass.folded);
    }

    private Node? Rewrite(Node node) =>
        node.Op is Op.Linear ? Fold(node) : absorbed.Contains(node.Name) ? rewriter.New(node.Operands[0]) : null;

    private Node? Fold(Node layer)
    {
        Node weight = Graph[layer.Operands[1]], x = rewriter.New(layer.Operands[0]);
        Node? bias = Graph.OperandsOf(layer).ElementAtOrDefault(2);
        float[]? storedBias = bias is null ? new float[weight.Shape.Channels] : SharedValues.Of(model, bias);
        if (SharedValues.Of(model, weight) is not { } stored || storedBias is null)
            return null;

        int outputs = weight.Shape.Channels, fanIn = weight.Shape.Positions;
        double[] w = [.. stored], b = [.. storedBias];
        bool changed = weight.Op is not Op.Parameter;
        if (layer.Op is Op.Dense && Before(layer) is var (source, before))
        {
            for (int i = 0; i < w.Length; i++)
            {
                b[i / fanIn] += w[i] * before.Offset(i % fanIn, fanIn);
                w[i] *= before.Slope(i % fanIn, fanIn);
            }

            (x, changed) = (rewriter.Flatten(rewriter.New(source)), true);
        }

        for (Node last = layer; SoleUser(last) is { } next && Affine(next) is { } after && after.IsPerChannel(outputs); last = next)
        {
            for (int i = 0; i < w.Length; i++)
                w[i] *= after.Slope(i / fanIn, outputs);
            for (int o = 0; o < outputs; o++)
                b[o] = (b[o] * after.Slope(o, outputs)) + after.Offset(o, outputs);
            changed |= absorbed.Add(next.Name);
        }

        if (!changed)
            return null;
        Node newWeight = Store(weight, $"{layer.Name}.weight", weight.Shape, w);
        return bias is null && b.All(value => value == 0) ? rewriter.Add(layer.Name, layer.Op, x, newWeight)
            : rewriter.Add(layer.Name, layer.Op, x, newWeight, Store(bias, $"{layer.Name}.bias", new Shape(outputs), b));
    }

    /// <summary>The affine map that feeds a dense layer, and what feeds the map.</summary>
    private (string Source, AffineMap Map)? Before(Node layer)
    {
        Node node = Graph[layer.Operands[0]];
        while (node.Op is Op.Reshape)
            node = Graph[node.Operands[0]];
        return !absorbed.Contains(node.Name) && Affine(node) is { } map ? (node.Operands[0], map) : null;
    }

    private Node? SoleUser(Node node) => !Graph.Roots.Contains(node.Name) && Graph.UsersOf(node.Name).ToList() is [var user] ? user : null;

    private AffineMap? Affine(Node node)
    {
        Op.Map? map = node.Op is Op.BatchNorm norm ? LowerNorm.AsMap(norm) : node.Op as Op.Map;
        if (map is null || Graph[node.Operands[0]].Type.Extent == Extent.Shared || !map.Body.IsAffineIn(map.Variables[0]))
            return null;
        List<float[]?> operands = [.. Graph.OperandsOf(node).Skip(1).Select(operand => SharedValues.Of(model, operand))];
        if (operands.Contains(null))
            return null;

        int length = operands.Select(values => values!.Length).Append(1).Max();

        // The first variable counts as 0, which leaves the offset.
        float ValueAt(int i, string variable) => operands.Where((_, k) => map.Variables[k + 1] == variable).FirstOrDefault() is { } values
            ? values[(long)i * values.Length / length]
            : 0;
        float[] Evaluate(Expr expr) => [.. Enumerable.Range(0, length).Select(i => expr.Evaluate(variable => ValueAt(i, variable)))];
        return new AffineMap(Evaluate(map.Body.WithoutStopGradient().Derivative(map.Variables[0])), Evaluate(map.Body));
    }

    /// <summary>Keeps a parameter's name where no other layer needs its old value.</summary>
    private Node Store(Node? old, string hint, Shape shape, double[] values)
    {
        Node? own = old is { Op: Op.Standardize } && SoleUser(old) is not null ? Graph[old.Operands[0]] : old;
        Node parameter = own is { Op: Op.Parameter } && SoleUser(own) is not null
            ? rewriter.New(own.Name) : rewriter.Parameter(rewriter.FreshName(hint), shape, Initializer.Zeros);
        folded[parameter.Name] = [.. values.Select(value => (float)value)];
        return parameter;
    }

    /// <summary>Coefficients that spread evenly over the elements: one for all, one for each channel, or one each.</summary>
    private sealed record AffineMap(float[] Slopes, float[] Offsets)
    {
        public bool IsPerChannel(int channels) => Slopes.Length == 1 || Slopes.Length == channels;

        public float Slope(int index, int size) => Slopes[index / (size / Slopes.Length)];

        public float Offset(int index, int size) => Offsets[index / (size / Offsets.Length)];
    }
}
