using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Import.Tests.Onnx;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Import.Tests.Conversion;

/// <summary>Models from other people's exporters.</summary>
public class CorpusTests
{
    private const string Mnist = "mnist";

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("cifar10_resnet2b_torch18.onnx", 6, 1e-4)]
    [InlineData("digits8x8_mlp100_skl2onnx.onnx", 1, 1e-4)]
    [InlineData("fashion_cnn_bn_tf2onnx.onnx", 5, 1e-4)]
    [InlineData("fashion_cnn_torch13.onnx", 4, 1e-4)]
    [InlineData("fashion_mlp128_external/fashion_mnist.onnx", 1, 1e-4)]
    [InlineData("fashion_mlp512x2_fp16.onnx", 2, 1e-2)]
    [InlineData("mnist8_cntk/model.onnx", 2, 1e-4)]
    [InlineData("mnist_cnn_bn_torch20.onnx", 4, 1e-4)]
    [InlineData("mnist_mlp256_tanh_matlab.onnx", 1, 1e-4)]
    public void A_model_imports_to_what_ONNX_Runtime_computes(string file, int activations, double tolerance)
    {
        OnnxImport import = Import(file);
        float[] sample = Sketch.Noise(import.Model.Graph.Input.Shape.Size);
        using var session = new ReferenceSession(import.Source!, [import.Source!.Scores], threads: 1);
        Closeness.AssertWithin(tolerance, session.Run(sample)[0], Interpreter.Run(import.Model, new Inputs(1, sample)).Output);
        Assert.Equal(activations, Activation.In(import.Model.Graph).Count);
    }

    [TheoryNeeding(Needs.Corpus, Needs.FashionMnist)]
    [InlineData("fashion_mlp128_torch_dynamo.onnx", Needs.FashionMnist, 0.880)]
    [InlineData("mnist8_cntk/model.onnx", Mnist, 0.984)]
    [InlineData("mnist12_int8_qlinear.onnx", Mnist, 0.985)]
    [InlineData("mnist_cnn_qdq_torch21.onnx", Mnist, 0.936)]
    public void A_converted_classifier_keeps_within_one_and_a_half_points(string file, string data, double floatScore)
    {
        DataSplits splits = Datasets.Open(Needs.CorpusFile(data), new DataOptions());
        Dataset calibration = splits.Train ?? splits.Test.Subset([.. Enumerable.Range(1000, splits.Test.Count - 1000)]);
        Model spiking = CalibratedNetwork.Of(Import(file), calibration, new ConversionOptions { Threads = 1 }, _ => { })
            .ToSpiking(_ => { });

        Score score = CalibrationTests.Evaluate(spiking, splits.Test.Take(1000));
        Assert.InRange(score.Accuracy, floatScore - 0.015, 1);
        Assert.All(score.Spikes, count => Assert.True(count > 0));
        Assert.Empty(Activation.In(spiking.Graph));
    }

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("mnist_lenet1_custom_lif.onnx", "LIF")]
    [InlineData("textangle_mobilenet_paddle.onnx", "Mul")]
    public void A_model_that_cannot_spike_is_refused_with_the_operator_at_fault(string file, string name)
    {
        Diagnostic[] faults = [.. Sketch.Faults(() => Import(file)).Where(fault => fault.Kind == Catalog.UnsupportedOperator)];
        Assert.NotEmpty(faults);
        Assert.All(faults, fault => Assert.StartsWith($"operator {name} is not supported", fault.Message));
    }

    private static OnnxImport Import(string file) => OnnxImporter.Import(Needs.CorpusFile($"onnx/{file}"), _ => { });
}
