using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Moves the scale and shift of each channel of spikes on, through reshapes, average pools and joins, into the weights that read them.
/// Those layers then take spikes, and so stay event-driven. Each must have weights of its own, as imported layers do.
/// <code>conv(avg_pool(high * spikes), w)  =>  conv(avg_pool(spikes), high * w)</code>
/// </summary>
internal sealed class SinkScales(Model model)
{
    private readonly GraphRewriter rewriter = new(model.Graph);
    private readonly Dictionary<string, Scaled> scaled = [];
    private readonly Dictionary<string, float[]> changed = [];

    public static Model Run(Model model)
    {
        var pass = new SinkScales(model);
        pass.rewriter.Visit(pass.Rewrite);
        return model.With(pass.rewriter.Finish(), pass.changed);
    }

    // Every node is also copied as it is, for the readers that cannot take a scale. The copies that nothing reads are dropped.
    private Node? Rewrite(Node node)
    {
        Scaled? x = node.Operands.Count > 0 && scaled.TryGetValue(node.Operands[0], out Scaled? first) ? first : null;
        Node Bare() => rewriter.AddFresh($"{node.Name}.bare", node.Op, [.. node.Operands.Select(operand => scaled[operand].Value)]);

        Scaled? result = node.Op switch
        {
            Op.Neuron { Model.EmitsSpikes: true } => new Scaled(rewriter.Copy(node), [1], [0]),
            _ when x is null => null,
            Op.Map map => Mapped(node, map, x),
            Op.Reshape => x with { Value = Bare() },
            Op.AvgPool pool when x.IsPerChannel && (!x.Shifts || IsTrueMean(pool)) => x with { Value = Bare() },
            Op.Concat when node.Operands.All(operand => scaled.TryGetValue(operand, out Scaled? part) && part.IsPerChannel) =>
                new Scaled(Bare(), Joined(node, part => part.Scale), Joined(node, part => part.Shift)),
            _ => null,
        };
        if (result is not null)
            scaled[node.Name] = result;
        return node.Op is Op.Neuron ? result?.Value : x is not null && CanAbsorb(node.Op, x) ? Absorb(node, x) : null;
    }

    // Padding is not shifted, so one bias cannot make up for a shift at the border.
    private static bool CanAbsorb(Op op, Scaled x) =>
        op is Op.Dense || (op is Op.Conv conv && x.IsPerChannel && !(x.Shifts && conv.Window.HasPadding));

    private static bool IsTrueMean(Op.AvgPool pool) => pool.Divisor == 0 || (pool.Divisor == pool.Window.Taps && !pool.Window.HasPadding);

    private static float At(float[] values, int index, int size) => values[(long)index * values.Length / size];

    private float[] Joined(Node concat, Func<Scaled, float[]> select) =>
        [.. concat.Operands.Select(operand => scaled[operand]).SelectMany(part =>
            Enumerable.Range(0, part.Value.Shape.Channels).Select(channel => At(select(part), channel, part.Value.Shape.Channels)))];

    private Scaled? Mapped(Node node, Op.Map map, Scaled x)
    {
        if (!map.Body.IsAffineIn(map.Variables[0]) || model.Graph.OperandsOf(node).Skip(1).Any(operand => operand.Op is not Op.Parameter))
            return null;
        Dictionary<string, float[]> values = map.Variables.Zip(node.Operands, (variable, operand) => (variable, operand))
            .ToDictionary(pair => pair.variable, pair => pair.variable == map.Variables[0] ? x.Shift : model[pair.operand]);
        int length = values.Values.Max(operand => operand.Length);
        if (values.Values.Any(operand => length % operand.Length != 0))
            return null;

        Expr slope = map.Body.Derivative(map.Variables[0]);
        float[] Each(Func<int, Func<string, float>, float> compute) =>
            [.. Enumerable.Range(0, length).Select(i => compute(i, variable => At(values[variable], i, length)))];
        return new Scaled(
            x.Value, Each((i, scope) => slope.Evaluate(scope) * At(x.Scale, i, length)), Each((_, scope) => map.Body.Evaluate(scope)));
    }

    private Node Absorb(Node layer, Scaled x)
    {
        Shape shape = model.Graph[layer.Operands[1]].Shape;
        float[] weight = [.. model[layer.Operands[1]]];
        float[] bias = layer.Operands.Count > 2 ? [.. model[layer.Operands[2]]] : new float[shape[0]];
        int groups = layer.Op is Op.Conv conv ? conv.Groups : 1, inputs = shape[1] * groups, taps = shape.Positions / shape[1];
        for (int output = 0; output < shape[0]; output++)
        {
            for (int i = 0; i < shape.Positions; i++)
            {
                int input = (output / (shape[0] / groups) * shape[1]) + (i / taps), place = (output * shape.Positions) + i;
                bias[output] += weight[place] * At(x.Shift, input, inputs);
                weight[place] *= At(x.Scale, input, inputs);
            }
        }

        List<Node> operands = [x.Value, .. rewriter.NewOperands(layer).Skip(1)];
        if (operands.Count == 2 && x.Shifts)
            operands.Add(rewriter.Parameter(rewriter.FreshName($"{layer.Name}.bias"), new Shape(shape[0]), Initializer.Zeros));
        foreach ((Node parameter, float[] values) in operands.Skip(1).Zip([weight, bias], (parameter, values) => (parameter, values)))
            changed[parameter.Name] = values;
        return rewriter.Add(layer.Name, layer.Op, operands);
    }

    /// <summary>A value as <paramref name="Value"/> * scale + shift. The coefficients spread evenly over its elements.</summary>
    private sealed record Scaled(Node Value, float[] Scale, float[] Shift)
    {
        public bool IsPerChannel => Value.Shape.Channels % Scale.Length == 0;

        public bool Shifts => Shift.Any(shift => shift != 0);
    }
}
