using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

// Weighted sums.
internal sealed partial class Translator
{
    private bool hasWeightedSum;

    private static Rule[] LinearRules =>
    [
        On("Gemm", (t, call) => t.Gemm(call)),
        On("MatMul", (t, call) => t.MatMul(call, call[0], call[1])),
        On("Conv", (t, call) => t.Conv(call)),
    ];

    private View Gemm(Call call)
    {
        bool areMatrices = call[0].Rank >= 2 && call[1].Rank == 2;
        call.Node.Require(areMatrices, $"needs matrices, but gets {Dims.Format(call[0].Dims)} and {Dims.Format(call[1].Dims)}");
        OnnxValue Operand(int input, string flag)
        {
            // Some older exporters leave it to Gemm to flatten an image.
            OnnxValue matrix = call[input] with { Dims = [call[input].Dims[0], Dims.Size(call[input].Dims.Skip(1))] };
            float alpha = call.Node.Float("alpha", 1);
            matrix = matrix is ConstantTensor constant && alpha != 1 ? constant.Map(value => alpha * value) : matrix;
            return call.Node.Int(flag, 0) == 0 ? matrix : SwapLastAxes(call, matrix);
        }

        float beta = call.Node.Float("beta", 1);
        OnnxValue? addend = call.Inputs.ElementAtOrDefault(2);
        addend = beta == 1 ? addend : call.Optional(2)?.Map(value => beta * value);
        OnnxValue a = Operand(0, "transA"), b = Operand(1, "transB");
        if (a is View x && b is ConstantTensor weight && addend is ConstantTensor { Rank: 1 } or ConstantTensor { Dims: [1, _] }
            && addend.Dims[^1] == b.Dims[1])
            return Product(call, x, weight, (ConstantTensor)addend);
        View product = MatMul(call, a, b);
        return addend is null ? product : Combine(call, (p, q) => p + q, product, addend);
    }

    private View MatMul(Call call, OnnxValue a, OnnxValue b) => (a, b) switch
    {
        (View { Rank: > 0 } x, ConstantTensor { Rank: 1 } w) =>
            Reshaped(call, Product(call, x, w with { Dims = [w.Dims[0], 1] }), [.. x.Dims.SkipLast(1)]),
        (View { Rank: > 0 } x, ConstantTensor { Rank: > 1 } w) when w.Dims.SkipLast(2).All(length => length == 1)
            && w.Rank <= Math.Max(2, x.Rank) =>
            Product(call, x, w with { Dims = [.. w.Dims.TakeLast(2)] }),
        (ConstantTensor { Rank: 2 } w, View { Rank: 1 } x) => Product(call, x, w.Transposed(1, 0)),
        (ConstantTensor { Rank: 2 } w, View { Rank: > 1 } x) =>
            (View)SwapLastAxes(call, Product(call, (View)SwapLastAxes(call, x), w.Transposed(1, 0))),
        (View, View) =>
            throw call.Unsupported($"between two computed values", "Spikes cannot carry such a product: remove the attention layer"),
        _ => throw call.Unsupported(
            $"with the shapes {Dims.Format(a.Dims)} and {Dims.Format(b.Dims)}", "Multiply the data by one matrix of weights"),
    };

    private OnnxValue SwapLastAxes(Call call, OnnxValue value)
    {
        int[] axes = [.. Enumerable.Range(0, value.Rank - 2), value.Rank - 1, value.Rank - 2];
        return value is View view ? Transpose(call, view, axes) : ((ConstantTensor)value).Transposed(axes);
    }

    /// <summary>The last axis of <paramref name="x"/> times a matrix of [in, out].</summary>
    private View Product(Call call, View x, ConstantTensor matrix, ConstantTensor? bias = null)
    {
        (int inputs, int outputs) = (matrix.Dims[0], matrix.Dims[1]);
        call.Node.Require(x.SampleDims[^1] == inputs, $"cannot multiply {Dims.Format(x.Dims)} by {Dims.Format(matrix.Dims)}");
        ConstantTensor weight = matrix.Transposed(1, 0);
        if (x.Node.Shape.Size == inputs)
            return View.Of(Dense(x, weight, bias), [.. x.Dims.SkipLast(1), outputs]);

        // The same weights at every position are a 1 x 1 convolution.
        return AlongAxis(call, [x], x.Rank - 1, rows =>
        {
            var image = new Shape(inputs, 1, rows[0].Shape.Positions);
            return Linear(
                new Op.Conv(Window.Square(1)), Reshape(rows[0], image), new Shape(outputs, inputs, 1, 1), weight.ToFloats(), bias);
        });
    }

    /// <summary>A dense layer on all of a sample. Its weights take up any pending transposition.</summary>
    private Node Dense(View x, ConstantTensor weight, ConstantTensor? bias)
    {
        int[] places = x.Places();
        float[] values = new float[weight.Values.Length];
        for (int i = 0; i < values.Length; i++)
            values[i - (i % places.Length) + places[i % places.Length]] = (float)weight.Values[i];
        return Linear(new Op.Dense(), Reshape(x.Node, new Shape(places.Length)), new Shape(weight.Dims[0], places.Length), values, bias);
    }

    private View Conv(Call call)
    {
        (View x, ConstantTensor weight, ConstantTensor? bias) = (Data(call), call.Constant(1), call.Optional(2));
        Shape image = Windows.ImageOf(call, x);
        call.Node.Require(weight.Rank == x.Rank, $"has weights of shape {Dims.Format(weight.Dims)} for an input of {Dims.Format(x.Dims)}");
        Window window = Windows.Of(call.Node, x, [.. weight.Dims.Skip(2)]);
        int groups = call.Node.Int("group", 1);
        bool coversInput = groups == 1 && weight.Dims.Skip(1).SequenceEqual(x.Dims.Skip(1)) && !window.HasPadding;
        if (coversInput && window is { Y.Dilation: 1, X.Dilation: 1 })
            return View.Of(Dense(x, weight, bias), [batch, weight.Dims[0], .. x.Dims.Skip(2).Select(_ => 1)]);

        Node input = Materialize(x, image);
        if (input.Op is Op.AvgPool { Divisor: 1 } pad && pad.Window == Windows.Padding(pad.Window))
            (input, window) = (builder[input.Operands[0]], Windows.Padded(window, pad.Window));
        var shape = new Shape(weight.Dims[0], weight.Dims[1], window.Y.Size, window.X.Size);
        return Windows.Result(x, Linear(new Op.Conv(window, groups), input, shape, weight.ToFloats(), bias));
    }

    private Node Linear(Op.Linear op, Node x, Shape shape, float[] weight, ConstantTensor? bias)
    {
        hasWeightedSum = true;
        string name = builder.NextName(op is Op.Dense ? "fc" : "conv");
        List<Node> operands = [x, Parameter($"{name}.weight", shape, weight)];
        if (bias is not null)
            operands.Add(Parameter($"{name}.bias", new Shape(bias.Values.Length), bias.ToFloats()));
        return builder.Add(name, op, operands);
    }
}
