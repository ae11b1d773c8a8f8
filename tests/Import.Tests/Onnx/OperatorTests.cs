using System.Text.RegularExpressions;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Import.Tests.Onnx;

public partial class OperatorTests
{
    private const string Quantized = "QuantizeLinear x f:0.008 u8:128";

    public static TheoryData<string> FloatModels =>
    [
        "0,6; Gemm x w:4,6 w:4 @transB=1 @alpha=0.5 @beta=2.0; Relu $; MatMul $ w:4,3; Add w:3 $",
        "3,6; a=Gemm x w:6,6 w:; Gemm x w:6,6 a",
        "1,6; Gemm w:4,6 x w:4,1 @transB=1; Gemm $ w:4,2 @transA=1",
        "2,3,4,5; MatMul x w:5,2; MatMul w:3,4 $; MatMul $ w:2",
        "2,4,7,6; Conv x w:6,2,3,2 w:6 @group=2 @strides=2,1 @dilations=1,2 @pads=1,0,2,1; Relu $",
        "1,2,9; Conv x w:3,2,4 @auto_pad=SAME_LOWER @strides=2,; MaxPool $ @kernel_shape=2, @auto_pad=SAME_UPPER",
        "0,2,3,3; Conv x w:5,2,3,3 w:5; Relu $; Conv $ w:2,5,1,1; Squeeze $ i:2,3",
        "2,2,7,6; MaxPool x @kernel_shape=3,2 @strides=2,2 @pads=1,1,0,1 @ceil_mode=1",
        "1,2,6,7; AveragePool x @kernel_shape=3,3 @strides=2,2 @pads=1,1,1,1 @ceil_mode=1",
        "1,2,6,7; AveragePool x @kernel_shape=3,3 @strides=2,2 @pads=1,1,1,1 @ceil_mode=1 @count_include_pad=1",
        "1,2,5,5; AveragePool x @kernel_shape=2,2 @pads=1,0,1,0 @count_include_pad=1",
        "2,3,4,5; a=GlobalAveragePool x; b=GlobalMaxPool x; Concat a b @axis=1; Flatten $",
        "2,4,5,3; a=ReduceMean x i:1,2 @keepdims=0; ReduceMax x i:1; ReduceSum $ i:1,2 @keepdims=0; Sub $ a",
        "0,5,6,3; Pad x i:0,1,0,0,0,2,1,0; Transpose $ @perm=0,3,1,2; Conv $ w:4,3,2,2; "
            + "Transpose $ @perm=0,2,3,1; Add $ w:4; Relu $; Flatten $; MatMul $ w:168,3",
        "2,3,4; Pad x i:1,2 - i:1",
        "2,3,4,5; BatchNormalization x w:3 w:3 w:3 p:3; Sub $ w:4,5; Div $ p:1,3,1,1; Neg $",
        "0,4,4,4; Conv x w:4,4,1,1; Reshape $ i:0,2,2,4,4; Transpose $ @perm=0,2,1,3,4; Reshape $ i:0,4,4,4; "
            + "Relu $; Transpose $ @perm=0,3,1,2; Add $ x",
        "2,4,6; a,b=Split x i:2,4 @axis=2; Slice b i:1,-3 i:3,99 i:2,1; c=Gather $ i:2,0 @axis=1; Concat c a @axis=1",
        "0,2,3,3; Shape x; Gather $ k:0; Unsqueeze $ i:0; Concat $ i:-1 @axis=0; Reshape x $; Dropout $; "
            + "Identity $; Cast $ @to=1; CastLike $ x",
        "1,6; Range f:1 f:7 f:1; Sqrt $; a=Reciprocal $; Tile w:2 i:3; b=Expand $ i:1,6; Greater b f:0; Where $ a b; Mul x $",
        "0,5; a=MatMul x w:5,5; Sum a x w:5; Mean $ x; Max $ f:0; Min $ f:0.7; MatMul $ w:5,2",
        "0,5; MatMul x w:5,5; Clip $ f:0 f:0.5; MatMul $ w:5,5; Clip $ - f:0.1",
        "0,3; ai.onnx.ml/Scaler x @offset=0.1,0.2,0.3 @scale=2.0,3.0,4.0",
        "0,8; Mul x f:4; y=Identity $; a=Tanh y; b=HardSigmoid y; c=HardSwish y; d=Softplus y; e=Softsign y; "
            + "f=Mish y; g=Abs y; Concat a b c d e f g @axis=1",
        "0,2,4; a=LeakyRelu x; b=Elu x; c=Selu x; d=PRelu x w:2,1; Concat a b c d @axis=2",
        "0,8; y=MatMul x w:8,8; Sigmoid y; Mul y $; MatMul $ w:8,2",
        "0,8; y=MatMul x w:8,8; Div y f:1.4142135; Erf $; Add $ f:1; Mul y $; Mul $ f:0.5; MatMul $ w:8,2",
        "0,8; y=MatMul x w:8,8; Pow y f:3; Mul $ f:0.044715; Add y $; Mul $ f:0.7978846; Tanh $; Add $ f:1; Mul y $; MatMul $ w:8,2",
    ];

    public static TheoryData<string> QuantizedModels =>
    [
        $"0,2,4,4; {Quantized}; QLinearConv $ f:0.008 u8:128 q:3,2,2,2 f:0.01 s8:0 f:0.01 u8:0 n:3; "
            + "MaxPool $ @kernel_shape=2,2; DequantizeLinear $ f:0.01 u8:0",
        $"0,6; {Quantized}; QLinearMatMul $ f:0.008 u8:128 q:6,4 f:0.01 s8:2 f:0.015 u8:120; "
            + "com.microsoft/QLinearMul $ f:0.015 u8:120 u8:9 f:0.1 u8:0 f:0.015 u8:100; DequantizeLinear $ f:0.015 u8:100",
        $"0,6; {Quantized}; com.microsoft/QGemm $ f:0.008 u8:128 q:4,6 f:0.01 s8:0 n:4 @transB=1",
        $"0,2,4,4; a={Quantized}; com.microsoft/QLinearAdd a f:0.008 u8:128 a f:0.008 u8:128 f:0.016 u8:128; "
            + "com.microsoft/QLinearConcat f:0.016 u8:128 $ f:0.016 u8:128 a f:0.008 u8:128 @axis=1; "
            + "com.microsoft/QLinearAveragePool $ f:0.016 u8:128 f:0.016 u8:128 @kernel_shape=2,2; "
            + "com.microsoft/QLinearGlobalAveragePool $ f:0.016 u8:128 f:0.008 u8:128; com.microsoft/DequantizeLinear $ f:0.008 u8:128",
        "0,6; com.microsoft/QuantizeLinear x f:0.008 s8:0; a=DequantizeLinear $ f:0.008 s8:0; DequantizeLinear q:6,4 p:4; MatMul a $",
        "0,6; q,s,z=DynamicQuantizeLinear x; MatMulInteger q q:6,4 z s8:3; Cast $ @to=1; Mul $ s",
        "0,2,4,4; q,s,z=DynamicQuantizeLinear x; ConvInteger q q:3,2,2,2 z s8:3; Cast $ @to=1; Mul $ s",
    ];

    public static TheoryData<string, int> OtherOpsets => new()
    {
        { "0,8; a=Gelu x; b=Gelu x @approximate=tanh; Concat a b @axis=1", 20 },
        { "0,2,3,3; Pad x @pads=0,0,1,1,0,0,0,1; Clip $ @min=-0.5 @max=0.5; "
            + "Slice $ @starts=1, @ends=3, @axes=2,; Unsqueeze $ @axes=1,; ReduceMean $ @axes=1,2", 9 },
    };

    [Theory]
    [MemberData(nameof(FloatModels))]
    public void A_float_model_gives_what_ONNX_Runtime_gives(string model) => AssertAgrees(Sketch.Import(model), 1e-5);

    [Theory]
    [MemberData(nameof(OtherOpsets))]
    public void Older_and_newer_spellings_give_what_ONNX_Runtime_gives(string model, int opset) =>
        AssertAgrees(Sketch.Import(model, opset), 1e-5);

    /// <summary>The importer leaves out the rounding of activations, a few steps of 1 in 128.</summary>
    [Theory]
    [MemberData(nameof(QuantizedModels))]
    public void A_quantised_model_differs_from_ONNX_Runtime_only_by_its_rounding(string model) => AssertAgrees(Sketch.Import(model), 0.03);

    [Fact]
    public void Every_operator_is_compared_with_ONNX_Runtime()
    {
        IEnumerable<string> models = FloatModels.Cast<string>().Concat(QuantizedModels.Cast<string>())
            .Concat(OtherOpsets.Select(row => (string)row[0]));
        Assert.Empty(
            Translator.Operators.Except(models.SelectMany(model => Sketch.Proto(model).Graph.Node).Select(node => node.Operator())));
    }

    [Theory]
    [InlineData("On the data")]
    [InlineData("On constants")]
    [InlineData("After the scores")]
    public void The_manual_lists_exactly_the_supported_operators(string heading)
    {
        string section = File.ReadAllText(Repository.PathOf("docs/importing.md")).Split($"### {heading}\n")[1].Split("\n#")[0];
        IEnumerable<string> supported = heading switch
        {
            "On the data" => Translator.Operators,
            "On constants" => ConstantFolder.Operators.Append("If"),
            _ => Heads.Operators,
        };
        Assert.Equal(supported.Order(), OperatorName().Matches(section).Select(match => match.Groups[1].Value).Distinct().Order());
    }

    [Fact]
    public void Channels_last_layers_need_no_transposition_when_the_data_comes_channels_first()
    {
        OnnxFile file = Sketch.File("0,5,6,3; Transpose x @perm=0,3,1,2; Conv $ w:4,3,2,2; "
            + "Transpose $ @perm=0,2,3,1; Mul $ w:4; Relu $; Flatten $; MatMul $ w:80,3");
        OnnxImport asFiled = OnnxImporter.Import(file, _ => { }), forData = OnnxImporter.Import(file, _ => { }, asFiled.DataShape);

        Assert.Equal(new Shape(5, 6, 3), asFiled.Model.Graph.Input.Shape);
        Assert.Equal(new Shape(3, 5, 6), forData.Model.Graph.Input.Shape);
        Assert.DoesNotContain(forData.Model.Graph.Nodes, node => node.Op is Op.Transpose);
        AssertAgrees(forData, 1e-5);
    }

    [Fact]
    public void The_data_settles_free_sizes()
    {
        OnnxFile file = Sketch.File("0,2,0,0; Conv x w:4,2,2,2; GlobalAveragePool $");
        Assert.Equal("SNN2006", Assert.Single(Sketch.Faults(() => OnnxImporter.Import(file, _ => { }))).Kind.Id);
        AssertAgrees(OnnxImporter.Import(file, _ => { }, new Shape(2, 5, 7)), 1e-5);
    }

    [Theory]
    [InlineData("Relu $")]
    [InlineData("Max f:0 $")]
    [InlineData("Relu $; Min $ f:6")]
    [InlineData("QuantizeLinear $ f:0.1 s8:-128; DequantizeLinear $ f:0.1 s8:-128; Relu $; Flatten $; "
        + "QuantizeLinear $ f:0.1 u8:0; DequantizeLinear $ f:0.1 u8:0")]
    public void Each_spelling_of_a_ReLU_is_one_rectifier(string spelling)
    {
        Node layer = Assert.Single(Activation.In(Sketch.Import($"0,4; MatMul x w:4,4; {spelling}; MatMul $ w:4,2").Model.Graph));
        Assert.NotNull(new Activation((Op.Map)layer.Op).Ceiling);
    }

    [Fact]
    public void A_head_is_left_out_with_a_note()
    {
        List<Diagnostic> notes = [];
        OnnxImport import =
            OnnxImporter.Import(Sketch.File("0,4; scores=MatMul x w:4,3; Softmax $; Log $; ArgMax $ @axis=1; Cast $ @to=1"), notes.Add);
        Assert.Equal("fc1", import.Model.Graph.Output);
        Assert.Contains("'scores'; what follows (Softmax, ArgMax)", Assert.Single(notes).Message);
    }

    [Fact]
    public void All_unsupported_operators_are_reported_at_once_with_their_nodes()
    {
        IReadOnlyList<Diagnostic> faults = Sketch.Faults(() => Sketch.Import(
            "0,2,4,4; GlobalAveragePool x; gate=Mul x $; edge=Pad $ i:0,0,1,1,0,0,1,1 @mode=edge; one=LRN $; "
                + "Relu $; two=LRN $; mid=Softmax $; Relu $"));
        Assert.Collection(
            faults.Select(fault => fault.Message),
            message => Assert.Contains("LRN is not supported, at nodes 'one', 'two'. It takes statistics", message),
            message => Assert.Contains("Softmax is not supported before the end of the network, at node 'mid'", message),
            message => Assert.Contains("Mul is not supported between two computed values, at node 'gate'", message),
            message => Assert.Contains("Pad is not supported unless it adds zeros along one or two axes, at node 'edge'", message));
    }

    [Theory]
    [InlineData("2,4; Transpose x")]
    [InlineData("2,4; Reshape x i:1,8")]
    [InlineData("2,4; Add x w:2,4")]
    [InlineData("2,4; ReduceMean x")]
    public void A_model_that_mixes_samples_is_refused(string model) =>
        Assert.Contains("mixes the samples", Assert.Single(Sketch.Faults(() => Sketch.Import(model))).Message);

    [GeneratedRegex(@"`((?:[a-z]+\.)*[A-Z]\w*)`")]
    private static partial Regex OperatorName();

    private static void AssertAgrees(OnnxImport import, double share)
    {
        const int Count = 5;
        (FloatSource source, Graph graph) = (import.Source!, import.Model.Graph);
        float[] samples = Sketch.Noise(Count * graph.Input.Shape.Size);
        using var session = new ReferenceSession(source, [source.Scores, .. source.Activations], threads: 1);
        Interpreter run = Interpreter.Run(import.Model, new Inputs(Count, samples));
        string[] nodes = [graph.Output, .. Activation.In(graph).Select(node => node.Name)];
        float[][] expected = session.Run(samples);

        Assert.Equal(nodes.Length, expected.Length);
        foreach ((string node, float[] values) in nodes.Zip(expected))
            Closeness.AssertWithin(share, values, run[node], node);
    }
}
