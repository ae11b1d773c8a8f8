using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.AnpI.Tests;

public sealed class FittingTests
{
    private static readonly ChipLimits Chip = Networks.Chip.Limits;

    [Fact]
    public void An_encoded_input_spikes_at_the_rate_of_its_value()
    {
        float[] spikes = EncodeSpikes.Run(Networks.Of("4-2")).Interpret([0, 0.25f, 0.5f, 1])[EncodeSpikes.Encoder];
        Assert.Equal([0, 2, 4, 8], Enumerable.Range(0, 4).Select(input => spikes.Where((_, i) => i % 4 == input).Sum()));
    }

    [Fact]
    public void Encoding_keeps_the_mean_of_an_input_outside_the_unit_range()
    {
        Model model = Networks.Of("2-1");
        float[] input = [-1, 30];
        Model encoded = EncodeSpikes.Run(model, InputRange.Of([-2, 0], [2, 40]));
        Assert.Equal(model.Interpret(input).Output.Average(), encoded.Interpret(input).Output.Average(), 1e-4);
    }

    [Fact]
    public void Scaling_convolution_and_pooling_unroll_to_one_layer_with_the_same_spikes()
    {
        var random = new Random(3);
        var builder = new GraphBuilder("conv", 12);
        Node scaled = builder.Map("scaled", x => (2 * x[0]) - 1, builder.Input(Networks.SpikeInput(2, 4, 4)));
        Node convolved = builder.Conv("conv", scaled, 3, Window.Square(3, padding: 1), bias: true);
        Node pooled = builder.Add("pool", new Op.AvgPool(Window.Square(2, 2), 4), convolved);
        Node hidden = builder.Add("hidden", new Op.Neuron(Neurons.Aft(0.5f, 0, 3)), pooled);
        Model model = Networks.WithWholeWeights(builder.Build(builder.Dense("fc", hidden, 4)), random, 3);

        FittedNetwork fitted = ChipPipeline.Fit(model, Chip);
        float[] input = Networks.Spikes(random, 12 * 32);
        Assert.True(fitted.IsExact);
        Assert.Equal([(32, 12), (12, 4)], fitted.Network.Layers.Select(layer => (layer.Inputs, layer.Outputs)));
        Assert.Contains(1, model.Interpret(input)["hidden"]);
        Assert.Equal(model.Interpret(input).Output, fitted.Network.ToModel().Interpret(input).Output);
    }

    [Fact]
    public void A_gain_an_offset_and_a_threshold_for_each_neuron_fold_into_the_weights()
    {
        Expr v = Var("v");
        Assignment update = new("v", v + ((0.25f - v + (4 * Var("i"))) / 2)), reset = new("v", v * (1 - Var("s")));
        var neuron = new NeuronModel("imported", ["v"], [update], new Firing(v, Var("theta")), [reset])
        {
            Parameters = ["theta"],
        };
        Model model = Networks.OneLayer(neuron, [0.5f, 1, 2, 4, 0.25f]);
        FittedNetwork fitted = ChipPipeline.Fit(model, Chip);
        float[] input = Networks.Spikes(new Random(1), 24 * 6), spikes = model.Interpret(input).Output;
        Assert.True(fitted.IsExact);
        Assert.Contains(1, spikes);
        Assert.Equal(spikes, fitted.Network.ToModel().Interpret(input).Output);
    }

    [Fact]
    public void A_leak_and_a_reset_that_the_chip_lacks_are_approximated_with_a_warning_each()
    {
        NeuronModel soft = Neurons.SoftResetIf() with { Update = [new("u", (0.9f * Var("u")) + Var("i"))] };
        FittedNetwork fitted = ChipPipeline.Fit(Networks.OneLayer(soft), Chip);
        Assert.Equal(["SNN3102", "SNN3102"], fitted.Approximations.Select(warning => warning.Kind.Id));
        Assert.Equal(new NeuronTraits(1, 1), fitted.Network.Layers[0].Neuron);
    }

    [Theory]
    [InlineData(
        "20-30-40-10", "layer fc2 needs a second hidden layer, but ANP-I has one (1024-512-10). A network such as 20-30-10 would fit")]
    [InlineData("1100-8-10", "layer fc1 needs 1100 inputs, but ANP-I has 1024 (1024-512-10). A network such as 1023-8-10 would fit")]
    [InlineData("8-600-10", "layer fc1 needs 600 neurons, but ANP-I has 512 there (1024-512-10). A network such as 8-511-10 would fit")]
    [InlineData("8-512-10", "layer fc2 needs 512 inputs and one more for its bias or auxiliary neuron")]
    [InlineData(
        "8-8-11",
        "layer fc2 needs 11 neurons, but ANP-I has 10 there (1024-512-10). A network such as 8-8-10 would fit: train one on fewer classes")]
    [InlineData("1x4x4-2C3-P2-3", "needs max pooling")]
    public void A_network_that_does_not_fit_is_refused_with_the_layer_the_limit_and_what_would(string notation, string message)
    {
        CompileException fault = Assert.Throws<CompileException>(() => Networks.Map(Networks.Of(notation)));
        Assert.Equal("SNN3001", fault.Id);
        Assert.Contains(message, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cycle_a_shortcut_and_a_second_order_neuron_are_refused()
    {
        static void AssertRefused(string reason, Func<GraphBuilder, Node, Node> build)
        {
            var builder = new GraphBuilder("odd", 4);
            Model model = Networks.Seeded(builder.Build(build(builder, builder.Input(Networks.SpikeInput(3)))));
            Assert.Contains(reason, Assert.Throws<CompileException>(() => Networks.Map(model)).Message, StringComparison.Ordinal);
        }

        var lif = new Op.Neuron(Neurons.Aft(0.5f, 0));
        AssertRefused("recurrent", (builder, x) =>
        {
            Node before = builder.Open("before", new Op.Delay(x.Shape));
            Node spikes = builder.Add("n", lif, builder.Add("sum", new Op.Add(), builder.Dense("fc", x, 3), before));
            builder.Connect(before, spikes);
            return spikes;
        });
        AssertRefused("skips a layer", (builder, x) =>
            builder.Dense("out", builder.Add("sum", new Op.Add(), x, builder.Add("n", lif, builder.Dense("fc", x, 3))), 2));
        AssertRefused("more than a leaky potential", (builder, x) =>
            builder.Add("n", new Op.Neuron(Neurons.SpikeResponse()), builder.Dense("fc", x, 3)));
    }

    [Fact]
    public void The_scale_makes_the_auxiliary_weight_a_whole_number()
    {
        MappedLayer layer = Networks.Map(Networks.Of("30-20-4", Rule.StdEd, steps: 39)).Layers[0];
        Assert.Equal(layer.Scale / 39, layer.Weights[^1], 1e-3);
        Assert.Equal(40 * layer.Weights[^1], layer.Threshold);
    }

    [Fact]
    public void A_large_bias_is_spread_over_spare_neurons()
    {
        Model model = Networks.Of("6-2", gain: 1);
        MappedLayer layer = Networks.Map(model.With(model.Graph, new Dictionary<string, float[]> { ["fc1.bias"] = [-7.3f, 5] })).Layers[0];
        Assert.InRange(layer.BiasNeurons, 16, 24);
        Assert.Equal(Math.Round(-7.3f * layer.Scale), layer.Weights.Skip(12).Where((_, i) => i % 2 == 0).Sum(weight => weight));
    }

    [Fact]
    public void With_one_spare_slot_the_auxiliary_neuron_carries_the_bias() =>
        Assert.True(Networks.Map(Networks.Of("4-511-3", Rule.StdEd)).Layers[1] is { BiasNeurons: 0, AuxiliaryNeurons: 1, Slots: 512 });

    [Fact]
    public void Quantisation_keeps_a_readout_within_its_rounding_error()
    {
        Model model = EncodeSpikes.Run(Networks.Of("9-4"));
        Mapping mapping = Networks.Map(model);
        float[] input = Networks.Values(9, new Random(1).NextSingle);
        Assert.All(
            model.Interpret(input).Output.Zip(mapping.ToModel().Interpret(input).Output),
            pair => Assert.Equal(pair.First * mapping.Layers[0].Scale, pair.Second, tolerance: 0.5 * (9 + 1)));
    }

    [Theory]
    [InlineData(EncodeSpikes.Name)]
    [InlineData(AftToAuxiliary.Name)]
    [InlineData(UnrollDense.Name)]
    [InlineData(Quantize.Name)]
    public Task The_graph_after(string pass)
    {
        var graphs = new Dictionary<string, Model>();
        ChipPipeline.Passes(Chip, null, _ => { }).Run(InputScaling.Apply(Networks.Of("6-4-2", steps: 4), [2], [-1]), graphs.Add);
        return Verify(graphs[pass].Graph.ToString()).UseTextForParameters(pass);
    }
}
