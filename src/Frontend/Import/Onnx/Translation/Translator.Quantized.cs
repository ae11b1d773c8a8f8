namespace SnnCompiler.Frontend.Import;

// Quantised networks run as the float networks that they stand for. Weights keep their rounding, and activations lose theirs.
internal sealed partial class Translator
{
    private const string Contrib = "com.microsoft.";

    private static Rule[] QuantizedRules =>
    [
        On("QuantizeLinear", (t, call) => t.Quantize(call, Data(call), 1)),
        On("DequantizeLinear", (t, call) => t.Real(call, 0), takesCoded: true),
        On(Contrib + "QuantizeLinear", (t, call) => t.Quantize(call, Data(call), 1)),
        On(Contrib + "DequantizeLinear", (t, call) => t.Real(call, 0), takesCoded: true),
        QLinear("QLinearConv", "Conv", 6, (t, call) => [t.Real(call, 0), t.Real(call, 3, axis: 0), Bias(call, 8)]),
        QLinear("QLinearMatMul", "MatMul", 6, (t, call) => [t.Real(call, 0), t.Real(call, 3, axis: -1)]),
        QLinear(Contrib + "QGemm", "Gemm", 7, (t, call) =>
            [t.Real(call, 0), t.Real(call, 3, 1 - call.Node.Int("transB", 0)), GemmBias(call)]),
        QLinear(Contrib + "QLinearAdd", "Add", 6, (t, call) => [t.Real(call, 0), t.Real(call, 3)]),
        QLinear(Contrib + "QLinearMul", "Mul", 6, (t, call) => [t.Real(call, 0), t.Real(call, 3)]),
        QLinear(Contrib + "QLinearAveragePool", "AveragePool", 3, (t, call) => [t.Real(call, 0)]),
        QLinear(Contrib + "QLinearGlobalAveragePool", "GlobalAveragePool", 3, (t, call) => [t.Real(call, 0)]),
        QLinear(Contrib + "QLinearConcat", "Concat", 0, (t, call) =>
            [.. Enumerable.Range(0, (call.Inputs.Count - 2) / 3).Select(i => t.Real(call, 2 + (3 * i)))]),

        // Without rounding, any scale does for a range that is found at run time.
        new("DynamicQuantizeLinear", (_, call) => [Data(call), ConstantTensor.Scalar(1), ConstantTensor.Scalar(0)]),
        On("MatMulInteger", (t, call) => t.MatMul(call, t.Centred(call, 0, -1), t.Centred(call, 1, -1))),
        On("ConvInteger", (t, call) => t.Conv(call with { Inputs = [t.Centred(call, 0, 1), t.Centred(call, 1, 0)] })),
    ];

    /// <summary>
    /// An operator that dequantises its operands, does what a float one does, and quantises by the scale at input
    /// <paramref name="result"/>.
    /// </summary>
    private static Rule QLinear(string name, string plain, int result, Func<Translator, Call, OnnxValue?[]> operands) => On(
        name,
        (t, call) =>
        {
            if (call.Node.Int("channels_last", 0) == 1)
                throw call.Unsupported($"with channels last", "Use the model as it was before ONNX Runtime optimised it");
            Call inner = call with { Inputs = operands(t, call) };
            _ = Data(inner, inner.Inputs.Count > 1 && inner.Inputs[1] is View ? 1 : 0);
            var value = (View)Rules[plain].Apply(t, inner)[0];
            return call.Optional(result) is null ? value : t.Quantize(call, value, result);
        },
        takesCoded: true);

    /// <summary>An integer bias is in units of the input's scale times the weights'.</summary>
    private static ConstantTensor? Bias(Call call, int input)
    {
        float unit = call.Number("scale", 1, 1);
        var units = new Quantization(call.Node, call.Constant(4).Map(scale => scale * unit), ConstantTensor.Scalar(0), -1);
        return call.Optional(input) is { } bias ? units.Dequantize(bias) : null;
    }

    private static ConstantTensor? GemmBias(Call call) => Bias(call, 6)?.Map(value => value * call.Node.Float("alpha", 1));

    private static Coding CodingOf(Call call, Quantization quantization) =>
        quantization is { Scale.Values: [> 0 and double scale], Zero.Values: [double zero] } ? new Coding((float)scale, (float)zero)
        : throw call.Unsupported(
            $"unless the data has one positive scale", "Quantise activations for each tensor, and only weights for each channel");

    /// <summary>
    /// A range that starts at zero is a ReLU, which quantisers therefore leave out. Any other range was chosen to hold the values,
    /// so it is applied only to the network's input, which may be anything.
    /// </summary>
    private View Quantize(Call call, View x, int scale)
    {
        var quantization = Quantization.Of(call, scale);
        Coding coding = CodingOf(call, quantization);
        float low = (quantization.Range.Low - coding.Zero) * coding.Scale, high = (quantization.Range.High - coding.Zero) * coding.Scale;
        bool clips = (!hasWeightedSum || low == 0) && !IsNonNegative(x.Node);
        return (clips ? Clip(x, low, high) : x) with { Coding = coding };
    }

    /// <summary>The real value of an input, whose scale and zero point follow it.</summary>
    private OnnxValue Real(Call call, int input, int? axis = null)
    {
        var quantization = Quantization.Of(call, input + 1, axis);
        if (call[input] is not View x)
            return quantization.Dequantize(call.Constant(input));
        Coding coding = CodingOf(call, quantization);
        return x.Coding == coding ? x with { Coding = null } : Apply(Stored(x), a => (a - coding.Zero) * coding.Scale);
    }

    /// <summary>An operand of an integer product, less its zero point.</summary>
    private OnnxValue Centred(Call call, int input, int axis)
    {
        if (call[input] is View x)
            return Apply(x, a => a - call.Number("zero_point", input + 2, 0));
        ConstantTensor zero = call.Optional(input + 2) ?? ConstantTensor.Scalar(0);
        return new Quantization(call.Node, ConstantTensor.Scalar(1), zero, axis).Dequantize(call.Constant(input));
    }

    private OnnxValue? Stored(OnnxValue? value) => value is View view ? Stored(view) : value;

    private View Stored(View x) => x.Coding is { } coding ? Apply(x with { Coding = null }, a => (a / coding.Scale) + coding.Zero) : x;
}
