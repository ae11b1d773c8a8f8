using SnnCompiler.Import.Tests.Onnx;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Import.Tests.Conversion;

public class RateConversionTests
{
    private const int Count = 3, Steps = 200;
    private const string Stem = "0,2,4,4; a=Conv x w:4,2,3,3 w:4 @pads=1,1,1,1; r=Relu a";
    private const string Pool = "MaxPool $ @kernel_shape=2,2 @strides=2,2";
    private const string Norm = "BatchNormalization $ w:4 w:4 w:4 p:4";
    private const string Pooled = $"{Stem}; Conv $ w:4,4,2,2 @pads=1,1,0,0; Relu $; {Pool}; Flatten $; MatMul $ w:16,3";

    /// <summary>Networks whose every weighted sum after the first can take spikes.</summary>
    public static TheoryData<string> EventDriven =>
    [
        "0,6; Gemm x w:6,8 w:8; Relu $; Gemm $ w:8,8 w:8; Clip $ f:0 f:0.3; Gemm $ w:8,3 w:3",
        Pooled,
        $"{Stem}; Conv $ w:4,4,1,1; Relu $; Conv $ w:4,2,3,3 @group=2 @pads=1,1,1,1; Add $ r; Relu $; "
            + "GlobalAveragePool $; Flatten $; MatMul $ w:4,3",
        $"{Stem}; {Norm}; AveragePool $ @kernel_shape=2,2; Conv $ w:6,2,2,2 @group=2; Relu $; Flatten $; MatMul $ w:24,3",
        $"{Stem}; Conv $ w:2,4,1,1; Relu $; Concat $ r @axis=1; Conv $ w:2,6,3,3",
        "0,6; MatMul x w:6,8; Tanh $; MatMul $ w:8,8; PRelu $ w:8; y=MatMul $ w:8,8; Sigmoid y; Mul y $; MatMul $ w:8,3; Tanh $",
    ];

    [Theory]
    [MemberData(nameof(EventDriven))]
    [InlineData($"{Stem}; {Norm}; {Pool}; Conv $ w:3,4,3,3 @pads=1,1,1,1; Relu $")]
    [InlineData($"{Stem}; {Norm}; Conv $ w:3,4,3,3 @pads=1,1,1,1")]
    [InlineData($"{Stem}; m=GlobalMaxPool r; GlobalAveragePool r; Add $ m; Flatten $; MatMul $ w:4,3")]
    public void The_mean_output_approaches_the_float_output(string sketch)
    {
        (Model model, float[] samples) = Prepare(sketch);
        float[] expected = MeanOutput(model, samples, 1);
        Model spiking = RateConversion.Passes(RateConversion.Measure(model, samples)).Run(model);
        Closeness.AssertWithin(0.03, expected, MeanOutput(spiking, samples, Steps));
        Assert.Empty(Activation.In(spiking.Graph));
    }

    [Theory]
    [MemberData(nameof(EventDriven))]
    public void Scales_move_into_the_weights_and_change_nothing(string sketch)
    {
        (Model model, float[] samples) = Prepare(sketch);
        Model scaled = ActivationsToSpikes.Run(
            model.With(PoolBeforeRelu.Run(model.Graph)), RateConversion.Measure(model, samples), RateNeurons.Rectifier);
        Model sunk = SinkScales.Run(scaled);

        Closeness.AssertWithin(1e-5, MeanOutput(scaled, samples, 6), MeanOutput(sunk, samples, 6));
        Assert.All(sunk.Graph.Nodes.Where(node => node.Op is Op.Linear).Skip(1), layer =>
            Assert.True(sunk.Graph[layer.Operands[0]].Type.HasEvents));
    }

    [Fact]
    public void Pooling_before_a_ReLU_changes_nothing()
    {
        (Model model, float[] samples) = Prepare(Pooled);
        Model swapped = model.With(PoolBeforeRelu.Run(model.Graph));
        Assert.Equal(["pool1"], swapped.Graph["act2"].Operands);
        Assert.Equal(MeanOutput(model, samples, 1), MeanOutput(swapped, samples, 1));
    }

    [Fact]
    public void A_max_pool_passes_the_highest_rate_and_not_every_spike()
    {
        var builder = new GraphBuilder("pool", 8);
        Node spikes = builder.Add(
            "n", new Op.Neuron(RateNeurons.Rectifier), builder.Input(new TensorType(new Shape(1, 1, 3), Kind.Dense, Extent.Constant)));
        Graph plain = builder.Build(builder.Add("pool", new Op.MaxPool(Window.Covering(spikes.Shape)), spikes));

        // These fire at the steps {2, 6}, {1, 3, 5, 7} and {2, 4, 7}.
        float[] rates = [0.25f, 0.5f, 0.375f];

        Assert.Equal([0.875f], MeanOutput(new Model(plain), rates, 8));
        Assert.Equal([0.5f], MeanOutput(new Model(PoolRunningSums.Run(plain)), rates, 8));
    }

    [Fact]
    public void The_plain_form_has_only_weights_and_integrate_and_fire_neurons()
    {
        (Model model, float[] samples) = Prepare("0,6; Gemm x w:6,8 w:8; Relu $; Gemm $ w:8,3 w:3");
        Model plain = RateConversion.PlainPasses(RateConversion.Measure(model, samples)).Run(model);
        Assert.DoesNotContain(plain.Graph.Nodes, node => node.Op is Op.Map);
        Assert.Equal("soft_if", ((Op.Neuron)plain.Graph["act1"].Op).Model.Name);
        Closeness.AssertWithin(0.03, MeanOutput(model, samples, 1), MeanOutput(plain, samples, Steps));
    }

    [Fact]
    public void Conversion_without_data_says_so_and_still_approaches_the_float_output()
    {
        (Model model, float[] samples) = Prepare("0,16; Gemm x w:16,8 w:8; Relu $; Gemm $ w:8,3 w:3");
        List<Diagnostic> notes = [];
        Model spiking = DataFreeConversion.Run(model, null, notes.Add);
        Assert.Equal("SNN2107", Assert.Single(notes).Kind.Id);
        Closeness.AssertWithin(0.05, MeanOutput(model, samples, 1), MeanOutput(spiking, samples, spiking.Graph.TimeSteps));
    }

    [Theory]
    [InlineData(-1, 1, 1)]
    [InlineData(-1, 2, 2)]
    [InlineData(-2, 1, 2)]
    public void The_range_of_a_quantised_input_goes_only_if_the_data_stays_within_it(float low, float high, int maps)
    {
        (Model model, _) =
            Prepare("0,2,2; Flatten x; QuantizeLinear $ f:0.0078 s8:0; DequantizeLinear $ f:0.0078 s8:0; MatMul $ w:4,4; Clip $ f:-5 f:5");
        Assert.Equal(maps, DropIdleClips.Run(model.Graph, low, high).Nodes.Count(node => node.Op is Op.Map));
    }

    [Fact]
    public void A_range_leaves_out_the_top_thousandth_and_gives_a_silent_channel_room()
    {
        var layer = new Node("act", new Op.Add(), [], new TensorType(new Shape(2), Kind.Dense, Extent.Varying));
        int[] order = [.. Enumerable.Range(1, 4000)];
        new Random(1).Shuffle(order);
        var range = ActivationRange.Of(layer, [.. order.SelectMany(value => new float[] { value, 0 })]);
        Assert.Equal(3992, range.LayerHigh);
        Assert.Equal([3996, 499], range.High);
    }

    [Fact]
    public Task The_IR_after_each_pass_reads_as_expected()
    {
        (Model model, float[] samples) = Prepare(Pooled);
        List<string> dumps = [$"// imported\n{model.Graph}"];
        RateConversion.Passes(RateConversion.Measure(model, samples))
            .Run(model, (pass, after) => dumps.Add($"// after {pass}\n{after.Graph}"));
        return VerifyXunit.Verifier.Verify(string.Join("\n", dumps));
    }

    private static (Model Model, float[] Samples) Prepare(string sketch)
    {
        Model model = Sketch.Import(sketch).Model;
        return (model, Sketch.Noise(Count * model.Graph.Input.Shape.Size));
    }

    private static float[] MeanOutput(Model model, float[] samples, int steps)
    {
        int size = model.Graph[model.Graph.Output].Shape.Size;
        float[] output =
            Interpreter.Run(Retarget.Steps(model, steps), new Inputs(samples.Length / model.Graph.Input.Shape.Size, samples)).Output;
        return [.. output.Chunk(steps * size)
            .SelectMany(sample => Enumerable.Range(0, size).Select(k => sample.Chunk(size).Average(step => step[k])))];
    }
}
