using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Import.Tests.Export;

/// <summary>
/// Networks that between them use every forward operation. Their numbers are multiples of 1/8, so sums do not depend on their order.
/// </summary>
internal static class SampleNetworks
{
    public const int Batch = 3;

    private static readonly Expr V = Expr.Var("v"), W = Expr.Var("w"), I = Expr.Var(NeuronModel.Current), S = Expr.Var(NeuronModel.Spike);
    private static readonly NeuronModel Lif = Neurons.Aft(0.5f, 0);

    private static readonly Dictionary<string, Func<GraphBuilder, Node>> Definitions = new()
    {
        ["lif"] = g => Layers(g, Lif),
        ["aft_if"] = g => Layers(g, Neurons.Aft(1, 0.125f)),
        ["aft_lif"] = g => Layers(g, Neurons.Aft(0.5f, 0.125f)),
        ["soft_reset"] = g => Layers(g, Neurons.SoftResetIf(1.5f)),
        ["synaptic"] = g => Layers(g, new("cuba", ["w", "v"], [new("w", (0.5f * W) + I), new("v", (0.75f * V) + (0.5f * W) + 0.125f)],
            new(V, 1, true), [new("v", Expr.If(S, -0.25f, V))])),
        ["raised_start"] = g => Layers(g, new("raised", ["v", "w"], [new("v", (0.5f * (V + (0.75f * (1 - W)))) + I + 0.25f)],
            new(V, 1.25f, true), [new("v", Expr.If(S, 0.75f, V)), new("w", 1)])),
        ["late_reset"] = g => Layers(g, new("late", ["v", "w"], [new("v", (0.75f * V) + I - W)], new(V, 1, true), [new("w", S)])),
        ["adaptive"] = g => Layers(g, new("alif", ["v", "w"], [new("v", (0.5f * V) + Expr.Max(I, -1))], new(V, 1 + W),
            [new("w", (0.5f * W) + S), new("v", V * (1 - S))])),
        ["swapping"] = g => Layers(g, new("swap", ["v", "w", "x"], [new("x", V), new("v", (0.5f * W) + I), new("w", Expr.Var("x") - V)],
            new(V - W, 1), [new("v", V * (1 - S))])),
        ["per_neuron"] = PerNeuron,
        ["convolutions"] = Convolutions,
        ["odd_pools"] = OddPools,
        ["residual"] = Residual,
        ["recurrent"] = Recurrent,
        ["delays"] = Delays,
        ["branches"] = Branches,
        ["gated"] = Gated,
    };

    public static IEnumerable<string> Kinds => Definitions.Keys;

    public static TheoryData<string> All => [.. Kinds];

    public static Model Build(string name, int steps = 6)
    {
        var builder = new GraphBuilder(name, steps);
        Graph graph = builder.Build(Definitions[name](builder));
        var noise = new Noise(7);
        float Draw(Node parameter) => parameter.Name.EndsWith("running_var", StringComparison.Ordinal) ? 3.75f
            : parameter.Name.EndsWith("decay", StringComparison.Ordinal) ? MathF.Round(noise.Next(2, 8)) / 8
            : MathF.Round(noise.Next(-5, 7)) / 8;
        return new Model(graph, graph.Parameters.ToDictionary(parameter => parameter.Name, parameter =>
            Enumerable.Range(0, parameter.Shape.Size).Select(_ => Draw(parameter)).ToArray()));
    }

    /// <summary>A batch of spikes, [batch, time, ...] or [batch, ...].</summary>
    public static float[] InputFor(Graph graph, int batch = Batch)
    {
        var noise = new Noise(11);
        int steps = graph.Input.Type.Extent == Extent.Varying ? graph.TimeSteps : 1;
        return [.. Enumerable.Range(0, batch * steps * graph.Input.Shape.Size).Select(_ => noise.Next(0, 1) < 0.5f ? 1f : 0)];
    }

    /// <summary>The interpreter's output, which must vary for a comparison with it to mean anything.</summary>
    public static float[] OutputOf(Model model, int batch = Batch)
    {
        float[] output = Interpreter.Run(model, new Inputs(batch, InputFor(model.Graph, batch))).Output;
        Assert.True(output.Distinct().Count() > 1, $"{model.Graph.Name} gives only {output[0]}");
        return output;
    }

    private static Node Spikes(GraphBuilder g, params int[] shape) =>
        g.Input(new TensorType(new Shape(shape), Kind.Spikes, Extent.Varying));

    private static Node Fire(this GraphBuilder g, Node current, NeuronModel? model = null) =>
        g.AddFresh("neuron", new Op.Neuron(model ?? Lif), current);

    private static Node Sum(this GraphBuilder g, params Node[] terms) => g.AddFresh("add", new Op.Add(), terms);

    private static Node Layers(GraphBuilder g, NeuronModel model) =>
        g.Fire(g.Dense("fc2", g.Fire(g.Dense("fc1", Spikes(g, 7), 9), model), 4), model);

    private static Node PerNeuron(GraphBuilder g)
    {
        var model = new NeuronModel("leaky", ["v"], [new("v", (Expr.Var("decay") * V) + I)], new(V, 1),
            [new("v", V * (1 - S))])
        { Parameters = ["decay"] };
        Node current = g.Conv("conv", Spikes(g, 2, 3, 4), 3, Window.Square(2));
        Node channels = g.Add("channels", new Op.Neuron(model), current, g.Parameter("channel.decay", new Shape(3), Initializer.Ones, 0));
        return g.Add("each", new Op.Neuron(model with { Fire = null, Reset = [], Output = V }), g.Dense("fc", channels, 5),
            g.Parameter("each.decay", new Shape(5), Initializer.Ones, 0));
    }

    private static Node Convolutions(GraphBuilder g)
    {
        Node x = g.Input(new TensorType(new Shape(2, 6, 5), Kind.Dense, Extent.Constant));
        x = g.Map("scaled", v => (v[0] * 2) + v[1], x, g.Parameter("shift", new Shape(2), Initializer.Zeros, 0));
        x = g.Fire(g.BatchNorm("bn", g.Conv("conv1", x, 4, Window.Square(3, padding: 1)), new Op.BatchNorm(0.25f)));
        x = g.Add("dropout", new Op.Dropout(0.5f), g.Add("pool", new Op.MaxPool(Window.Square(2)), x));
        var uneven = new Window(new WindowAxis(2, PadAfter: 1), new WindowAxis(2, PadBefore: 2, PadAfter: 2, Dilation: 2));
        x = g.Fire(g.Conv("conv2", x, 6, uneven, groups: 2, bias: true));
        return g.Dense("fc", g.Add("mean", new Op.AvgPool(Window.Square(2), 4), x), 3);
    }

    private static Node OddPools(GraphBuilder g)
    {
        Node x = g.Add("pad", new Op.AvgPool(new Window(new WindowAxis(1, PadBefore: 1), new WindowAxis(1, PadAfter: 2)), 1),
            Spikes(g, 2, 5, 4));
        x = g.Add("sum", new Op.AvgPool(Window.Square(3), 1), x);
        x = g.Add("edges", new Op.AvgPool(Window.Square(2, padding: 1), 0), x);
        return g.Fire(g.Add("dilated", new Op.AvgPool(Window.Square(2, dilation: 2), 8), x));
    }

    private static Node Residual(GraphBuilder g)
    {
        Node stream = g.Conv("stem", Spikes(g, 1, 4, 4), 2, Window.Square(3, padding: 1)), first = g.Fire(stream);
        Node second =
            g.Fire(g.BatchNorm("bn", g.Sum(stream, g.Conv("conv", first, 2, Window.Square(3, padding: 1))), new Op.BatchNorm(0.25f)));
        return g.Dense("fc", g.Sum(first, second, first), 3);
    }

    private static Node Recurrent(GraphBuilder g)
    {
        Node before = g.Open("before", new Op.Delay(new Shape(6)));
        Node hidden = g.Fire(g.Sum(g.Dense("fc1", Spikes(g, 7), 6), g.Dense("back", before, 6)));
        g.Connect(before, hidden);
        return g.Fire(g.Dense("fc2", hidden, 4));
    }

    private static Node Delays(GraphBuilder g)
    {
        var shape = new Shape(5);
        Node before = g.Open("before", new Op.Delay(shape));
        Node first = g.Fire(g.Sum(g.Dense("fc1", Spikes(g, 7), 5), g.Dense("back", before, 5, bias: false)));
        Node second = g.Fire(g.Sum(g.Dense("fc2", g.Add("late", new Op.Delay(shape), first), 5, bias: false), first));
        g.Connect(before, second);
        return g.Sum(first, g.Add("later", new Op.Delay(shape), second));
    }

    private static Node Branches(GraphBuilder g)
    {
        Node x = Spikes(g, 3, 2, 2);
        Node image = g.Add("joined", new Op.Concat(), g.Add("part", new Op.Slice(1, 2), x), g.Fire(g.Conv("conv", x, 2, Window.Square(1))));
        Node flat = g.Flatten(g.Add("turned", new Op.Transpose([2, 0, 1]), image));
        return g.Fire(g.Dense("fc", g.Add("driven", new Op.Concat(), flat, g.Add("pacemaker", new Op.Pacemaker(new Shape(2)))), 4));
    }

    /// <summary>A population whose two inputs act apart, which no single neuron of the IR can be.</summary>
    private static Node Gated(GraphBuilder g)
    {
        Node x = Spikes(g, 7), before = g.Open("before", new Op.Delay(new Shape(4)));
        Node potential = g.Map("potential", v =>
            (v[0] * Expr.Min(Expr.Abs(v[1]), 1)) + v[2], before, g.Dense("gate", x, 4), g.Dense("fc", x, 4));
        Node spikes = g.Fire(potential, new NeuronModel("threshold", [], [], new(I, 1), []));
        g.Connect(before, g.Map("kept", v => v[0] * (1 - v[1]), potential, spikes));
        return spikes;
    }
}
