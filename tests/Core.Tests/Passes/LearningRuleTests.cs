using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

/// <summary>Holds the derived backward graphs to formulas that are written out here, and to finite differences.</summary>
public class LearningRuleTests
{
    private const int Steps = 9, Width = 12;

    private static readonly Dictionary<string, Func<double, double>> Surrogates = new()
    {
        ["triangle"] = x => Math.Max(0, 1 - Math.Abs(x)),
        ["rectangle"] = x => Math.Abs(x) < 0.5 ? 1 : 0,
        ["sigmoid"] = x => 4 / (1 + Math.Exp(-4 * x)) * (1 - (1 / (1 + Math.Exp(-4 * x)))),
        ["gaussian"] = x => Math.Exp(-Math.PI * x * x),
        ["exponential"] = x => Math.Exp(-2 * Math.Abs(x)),
        ["constant"] = _ => 1,
    };

    public static TheoryData<string> SurrogateNames => [.. Surrogates.Keys];

    [Theory]
    [MemberData(nameof(SurrogateNames))]
    public void Each_surrogate_follows_the_recurrence(string name)
    {
        foreach ((Rule rule, bool detach) in new[] { (Rule.MpdEd, false), (Rule.MpdEd, true), (Rule.Stbp, false) })
        {
            var surrogate = new Surrogate(Keywords.Parse<SurrogateShape>(name)!.Value, Width: 0.7f);
            var options = new LearningOptions(rule) { Surrogate = surrogate, DetachReset = detach };
            Func<string, float[]> run = Run(Networks.Layer(Neurons.Aft(0.5f, 1f / Steps), Width, Steps), options);
            float[] s = run("layer"), u = run("layer.potential"), theta = run("layer.threshold"), g = run("d.layer");
            float[] d = new float[(Steps + 1) * Width];
            for (int i = (Steps * Width) - 1; i >= 0; i--)
            {
                double slope = Surrogates[name]((u[i] - theta[i]) / 0.7) * (rule == Rule.Stbp ? 1 : s[i]);
                d[i] = (float)(((g[i] - (detach ? 0 : 0.5 * u[i] * d[i + Width])) * slope) + (0.5 * (1 - s[i]) * d[i + Width]));
            }

            Runs.AssertClose(d[..^Width], run("d.current"));
        }
    }

    [Fact]
    public void The_spike_response_rule_sends_one_gradient_to_weights_and_another_to_inputs()
    {
        Graph forward = Networks.Of($"20-{Width}-{Width}-3", Rule.SpikeResponse, Steps, events: true);
        Graph graph = Pipeline.Differentiation(new LearningOptions(Rule.SpikeResponse), trace: true).Run(new Model(forward)).Graph;
        var random = new Random(5);
        Model model = random.Weights(graph);
        foreach (string bias in new[] { "fc1.bias", "fc2.bias" })
            Array.Fill(model[bias], 0.4f);
        var run = Interpreter.Run(model, random.Inputs(graph, 1, density: 0.4));
        (float[] current, float[] s, float[] g) = (run["fc2"], run["neuron2"], run["d.neuron2"]);
        static double Kernel(int back) => 2.5 * (Math.Pow(0.8, back + 1) - Math.Pow(2 / 3.0, back + 1));

        float[] forWeights = new float[Steps * Width], forInputs = new float[Steps * Width];
        foreach (int spike in Enumerable.Range(0, s.Length).Where(i => s[i] == 1))
        {
            int[] since = [.. Enumerable.Range(0, (spike / Width) + 1).TakeWhile(back => back == 0 || s[spike - (back * Width)] == 0)];
            double Sum(Func<int, double> kernel) => since.Sum(back => current[spike - (back * Width)] * kernel(back));
            double rise = Sum(Kernel) - Sum(back => Kernel(back - 1)), q = Sum(back => Math.Pow(0.6, back + 1));
            foreach (int back in since)
            {
                forWeights[spike - (back * Width)] = (float)(g[spike] * Kernel(back) * Math.Clamp(1 / rise, 0, 4));
                forInputs[spike - (back * Width)] = q > 0 ? (float)(g[spike] * Math.Pow(0.6, back + 1) / q) : 0;
            }
        }

        float[] GradientInto(Func<Op, bool> user) =>
            run[graph.Nodes.Single(node => user(node.Op) && node.Operands[2] == "neuron1").Operands[0]];
        Assert.Contains(forWeights, value => value != 0);
        Runs.AssertClose(forWeights, GradientInto(op => op is Op.WeightGrad));
        Runs.AssertClose(forInputs, GradientInto(op => op is Op.InputGrad));
    }

    [Fact]
    public void Under_STD_ED_a_layer_passes_on_the_sum_of_its_spikes_gradients()
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var builder = new GraphBuilder("chain", Steps);
            Node x = builder.Input(new TensorType(new Shape(30), Kind.Spikes, Extent.Varying));
            var neuron = new Op.Neuron(Neurons.Aft(1, 1f / Steps));
            foreach (int layer in new[] { 1, 2, 3 })
                x = builder.Add($"layer{layer}", neuron, builder.Dense($"fc{layer}", x, 25, bias: false));
            Func<string, float[]> run = Run(builder.Build(x), new LearningOptions(Rule.StdEd), seed);
            float sum = run("d.layer2.at_spikes").Sum();
            Assert.NotEqual(0, sum);
            Assert.Equal(sum, run("d.layer1.at_spikes").Sum(), 1e-4f);
        }
    }

    [Fact]
    public void STD_ED_refuses_a_leak_and_a_soft_reset() => Assert.All([Neurons.Aft(0.5f, 0.1f), Neurons.SoftResetIf()], neuron =>
    {
        Graph graph = Networks.Layer(neuron, 2, 2);
        Assert.Equal("SNN0101", Assert.Throws<CompileException>(() => Run(graph, new LearningOptions(Rule.StdEd))).Id);
    });

    [Theory]
    [InlineData(null)]
    [InlineData(0.1f)]
    public void The_rate_penalty_adds_its_own_slope_to_each_spike(float? target)
    {
        var options = new LearningOptions(Rule.Stbp) { RatePenalty = 3, TargetRate = target };
        Func<string, float[]> run = Run(Networks.Layer(Neurons.Aft(0.5f, 0.1f), Width, Steps), options);
        float Rate(int neuron) => Enumerable.Range(0, Steps).Average(step => run("layer")[(step * Width) + neuron]);
        float Slope(int neuron) => target is { } wanted ? 2 * (Rate(neuron) - wanted) : 1;
        Runs.AssertClose(
            [.. Enumerable.Range(0, Steps * Width).Select(i => 3f / (Steps * Width) * Slope(i % Width))],
            [.. run("d.layer.penalised").Zip(run("d.layer"), (with, without) => with - without)]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Without_spikes_every_adjoint_is_the_slope_of_the_loss(int variant)
    {
        var options = new LearningOptions(Rule.Stbp) { Loss = variant == 0 ? new Loss.Tet() : new Loss.CrossEntropy(OnMean: variant == 1) };
        var random = new Random(variant);
        Model model = Pipeline.Differentiation(options).Run(random.Weights(Smooth()));
        Inputs inputs = random.Inputs(model.Graph, 2);
        var run = Interpreter.Run(model, inputs);
        Assert.Equal(model.Graph.Parameters.Count(parameter => parameter.Op is Op.Parameter { Rate: > 0 }), model.Graph.Gradients.Count);
        foreach ((string parameter, string gradient) in model.Graph.Gradients)
        {
            float[] direction = [.. model[parameter].Select(_ => random.Signed())];
            double LossAt(float step)
            {
                float[] moved = [.. model[parameter].Zip(direction, (w, d) => w + (step * d))];
                return Interpreter.Run(model.With(model.Graph, new Dictionary<string, float[]> { [parameter] = moved }), inputs).Loss;
            }

            double slope = (LossAt(1e-3f) - LossAt(-1e-3f)) / 2e-3;
            Assert.Equal(slope, run[gradient].Zip(direction, (g, d) => (double)g * d).Sum(), 1e-3 + (0.01 * Math.Abs(slope)));
        }
    }

    /// <summary>Every operation that has a true derivative, with a tied weight and a cycle through a leaky integrator.</summary>
    private static Graph Smooth()
    {
        var builder = new GraphBuilder("smooth", timeSteps: 3);
        Node x = builder.Input(new TensorType(new Shape(2, 5, 4), Kind.Dense, Extent.Constant));
        x = builder.Conv("conv", x, 4, Window.Square(3, padding: 2, dilation: 2), groups: 2);
        x = builder.Map("tanh", v => Expr.Tanh(v[0]), builder.BatchNorm("bn", x));
        Node part = builder.Add("slice", new Op.Slice(1, 2), x);
        x = builder.Add("join", new Op.Concat(), part, builder.Conv("conv2", x, 1, Window.Square(1), bias: true));
        x = builder.Add("turn", new Op.Transpose([1, 2, 0]), builder.Add("pool", new Op.AvgPool(Window.Square(3, 2, 1), 0), x));
        x = builder.Dense("fc", builder.Add("dropout", new Op.Dropout(0.2f), x), 4);

        var square = new Shape(4, 4);
        Node tied = builder.Add("standardized", new Op.Standardize(), builder.Parameter("w", square, new Initializer(0, 0.3f)),
            builder.Parameter("gain", new Shape(4), new Initializer(0.2f)), builder.Parameter("offset", new Shape(4), Initializer.Zeros));
        Expr u = Expr.Var("u"), current = Expr.Var(NeuronModel.Current);
        var integrator = new NeuronModel("li", ["u"], [new("u", (0.7f * u) + current)], null, []) { Output = Expr.Tanh(u) };
        Node earlier = builder.Open("earlier", new Op.Delay(x.Shape));
        Node back = builder.Add("back", new Op.Dense(), earlier, tied);
        Node state = builder.Add("li", new Op.Neuron(integrator), builder.Add("sum", new Op.Add(), x, back));
        builder.Connect(earlier, state);
        Node both = builder.Add("both", new Op.Add(), state, builder.Add("late", new Op.Delay(x.Shape), state));
        return builder.Build(builder.Add("out", new Op.Dense(), both, tied));
    }

    /// <summary>Runs one sample with every gradient dense, and gives any value by its name.</summary>
    private static Func<string, float[]> Run(Graph graph, LearningOptions options, int seed = 3)
    {
        var random = new Random(seed);
        Model model = random.Weights(graph).With(Differentiate.Run(AddProbes.Run(graph, trace: true), options, trace: true));
        var run = Interpreter.Run(model, random.Inputs(graph, 1, density: 0.4));
        return name => run[name];
    }
}
