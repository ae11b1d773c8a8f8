using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

public class PipelineTests
{
    private const float Noise = 2e-5f;

    public static TheoryData<int> Seeds => [0, 2, 3, 4, 6, 8, 9, 10, 11, 12, 16, 17];

    public static TheoryData<string> TrainingPasses => [.. Pipeline.Training(new LearningOptions()).Select(pass => pass.Name)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_pass_for_inference_keeps_the_output(int seed)
    {
        (Model model, Inputs inputs) = new Random(seed).ClearOfThresholds(new RandomNetwork(seed).Graph, samples: 2);
        float[] expected = Interpreter.Run(model, inputs).Output;
        void Check(string pass, Model result) =>
            Runs.AssertClose(expected, Interpreter.Run(result, inputs).Output, $"the output after {pass}", Noise);
        Pipeline.Inference().Run(model, Check);
        Pipeline.Deployment.Run(model, Check);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_pass_after_differentiation_keeps_the_gradients(int seed)
    {
        var network = new RandomNetwork(seed);
        (Model model, Inputs inputs) = new Random(seed).ClearOfThresholds(network.Graph, samples: 2);
        List<Dictionary<string, float[]>> gradients = [];
        Pipeline.Training(network.Learning).Run(model, (_, result) =>
        {
            if (result.Graph.Gradients.Count > 0 && Interpreter.Run(result, inputs) is var run)
                gradients.Add(result.Graph.Gradients.ToDictionary(gradient => gradient.Key, gradient => run[gradient.Value]));
        });
        Assert.Equal(5, gradients.Count);
        gradients.ForEach(later => Runs.AssertClose(gradients[0], later, Noise));
    }

    [Theory]
    [MemberData(nameof(TrainingPasses))]
    public Task The_IR_after(string pass)
    {
        var builder = new GraphBuilder("example", timeSteps: 4);
        Node image = builder.Input(new TensorType(new Shape(1, 2, 3), Kind.Dense, Extent.Constant));
        Node current = builder.BatchNorm("bn1", builder.Dense("fc1", image, 5, bias: false));
        Node spikes = builder.Add("neuron1", new Op.Neuron(Neurons.Aft(0.5f, 0.25f)), current);
        Graph graph = builder.Build(builder.Dense("fc2", builder.Add("dropout", new Op.Dropout(0.5f), spikes), 2));
        var after = new Dictionary<string, Model>();
        Pipeline.Training(new LearningOptions()).Run(new Model(graph), after.Add);
        return Verify(after[pass].Graph.ToString()).UseTextForParameters(pass);
    }

    [Theory]
    [InlineData("mpd-ed", false)]
    [InlineData("std-ed", false)]
    [InlineData("spike-response", false)]
    [InlineData("stbp", true)]
    public void Only_STBP_needs_a_dense_gradient_of_spikes(string name, bool isDense)
    {
        Rule rule = Keywords.Parse<Rule>(name, '-')!.Value;
        var forward = new Model(Networks.Of("1x8x8-4C3-P2-4C3-P2-9-3", rule));
        string text = Pipeline.Differentiation(new LearningOptions(rule)).Run(forward).Graph.ToString();
        Assert.Equal(isDense, text.Contains("dense_input_grad", StringComparison.Ordinal));
        Assert.Equal(!isDense, text.Contains("event_input_grad", StringComparison.Ordinal));
    }

    [Fact]
    public void A_static_input_passes_its_first_layer_once_in_each_direction()
    {
        Graph graph = Pipeline.Differentiation(new LearningOptions()).Run(new Model(Networks.Of("6-5-3"))).Graph;
        Node weightGrad = graph[graph.Gradients.Single(gradient => gradient.Key == "fc1.weight").Value];
        Assert.Equal((Extent.Constant, Extent.Constant), (graph["fc1"].Type.Extent, graph[weightGrad.Operands[0]].Type.Extent));
    }

    [Fact]
    public void Folding_leaves_no_norm_and_no_scaling()
    {
        var random = new Random(1);
        Model conv = FoldNorm.Run(random.Weights(Networks.Of("1x6x6-4C3-P2-9-3")));
        Assert.DoesNotContain(conv.Graph.Nodes, node => node.Op is Op.BatchNorm);

        Model scaled = InputScaling.Apply(random.Weights(Networks.Of("2x3x3-9-3")), [2, 0.5f], [-1, 0.25f]), dense = FoldNorm.Run(scaled);
        Inputs inputs = random.Inputs(scaled.Graph, 3);
        Assert.DoesNotContain(dense.Graph.Nodes, node => node.Op is Op.Map);
        Runs.AssertClose(Interpreter.Run(scaled, inputs).Output, Interpreter.Run(dense, inputs).Output);
    }

    [Fact]
    public void A_lowered_norm_takes_the_batchs_statistics_and_tracks_them_as_PyTorch_does()
    {
        var builder = new GraphBuilder("norm", timeSteps: 2);
        Node input = builder.Input(new TensorType(new Shape(1), Kind.Dense, Extent.Constant));
        var model = new Model(builder.Build(builder.BatchNorm("bn", input)));
        var inputs = new Inputs(2, [1, 5]) { BatchStatistics = true };
        Graph lowered = LowerNorm.Run(HoistConstants.Run(model.Graph), training: true);
        var run = Interpreter.Run(model.With(lowered), inputs);

        Runs.AssertClose(Interpreter.Run(model, inputs).Output, run.Output);
        Runs.AssertClose([-1, -1, 1, 1], run.Output);

        // The values 1, 1, 5, 5 have the mean 3 and the unbiased variance 16 / 3.
        Runs.AssertClose([0.3f, 0.9f + (1.6f / 3)], [.. lowered.Updates.Select(update => run[update.Value][0])]);
    }

    [Fact]
    public void Buffers_are_used_again()
    {
        Graph graph = Pipeline.Inference().Run(new Model(Networks.Of("8-8-8-8-8-8-8-8", events: true))).Graph;
        Assert.Single(graph.Nodes.Where(node => node.Op is Op.Dense).Select(node => node.Buffer).Distinct());
    }
}
