using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Adds the operations for one NIR node, given the sum of what its edges bring.</summary>
internal sealed class NirLayers(ModelBuilder builder, double dt, Action<Diagnostic> report)
{
    private const int MaxDelaySteps = 4096;

    public static IReadOnlyList<string> Types { get; } =
    [
        "Input", "Output", "Identity", "Affine", "Linear", "Conv1d", "Conv2d", "SumPool2d", "AvgPool2d", "Flatten", "Scale", "Delay",
        .. NirNeurons.Types,
    ];

    public Node Add(NirNode node, Node x) => node.Type switch
    {
        "Input" or "Output" or "Identity" => x,
        "Affine" or "Linear" => Dense(node, x),
        "Conv1d" => Convolve(node, x, axes: 1),
        "Conv2d" => Convolve(node, x, axes: 2),
        "SumPool2d" or "AvgPool2d" => Pool(node, x),
        "Flatten" => Flatten(node, x),
        "Scale" => Scale(node.Name, x, node.Elements("scale", x.Shape)),
        "Delay" => Delay(node, x),
        _ => Neuron(node, x),
    };

    /// <summary>A field with one value for each axis of a window, or one for both.</summary>
    private static int PerAxis(NirNode node, string field, int axis, int otherwise) =>
        node.Ints(field) is { } values ? values[Math.Min(axis, values.Length - 1)] : otherwise;

    private static WindowAxis Axis(NirNode node, int axis, int size, int stride)
    {
        var window = new WindowAxis(size, PerAxis(node, "stride", axis, stride), Dilation: PerAxis(node, "dilation", axis, 1));
        int padding = node.Text("padding") switch
        {
            null => int.CreateSaturating(2L * PerAxis(node, "padding", axis, 0)),
            "valid" => 0,
            "same" => int.CreateSaturating(window.Span - 1),
            var other => throw node.Malformed($"has the padding '{other}', which is not 'same', 'valid' or a number"),
        };
        return window with { PadBefore = padding / 2, PadAfter = padding - (padding / 2) };
    }

    private Node Dense(NirNode node, Node x)
    {
        NirArray weight = node.Array("weight");
        if (weight.Dims is not [.., var outputs, var inputs] || outputs * inputs != weight.Values.Length)
            throw node.Malformed($"has weights of shape {Dims.Format(weight.Dims)}, which is not a matrix");
        if (inputs != x.Shape.Size)
        {
            throw outputs == x.Shape.Size
                ? Catalog.TransposedNirWeights.With(node.Name, x.Shape.Size, Dims.Format(weight.Dims)).ToException()
                : node.Malformed($"has weights of shape {Dims.Format(weight.Dims)}, but gets an input of shape {x.Shape}");
        }

        return Linear(node, new Op.Dense(), builder.Flatten(x), new Shape(outputs, inputs));
    }

    private Node Convolve(NirNode node, Node x, int axes)
    {
        IReadOnlyList<int> dims = node.Array("weight").Dims;
        if (dims.Count != axes + 2)
            throw node.Malformed($"has weights of shape {Dims.Format(dims)}, which does not have {axes + 2} axes");

        var window = new Window(axes == 1 ? new WindowAxis(1) : Axis(node, 0, dims[2], 1), Axis(node, axes - 1, dims[^1], 1));
        var op = new Op.Conv(window, PerAxis(node, "groups", 0, 1));
        Node result = Linear(node, op, Image(node, x, axes), new Shape(dims[0], dims[1], window.Y.Size, window.X.Size));
        return axes == 1 ? builder.Shaped(result, new Shape(dims[0], result.Shape[2])) : result;
    }

    private Node Linear(NirNode node, Op.Linear op, Node x, Shape weight)
    {
        List<Node> operands = [x, builder.Stored($"{node.Name}.weight", weight, node.Array("weight").ToFloats())];
        var channels = new Shape(weight.Channels);
        if (node.Optional("bias") is not null)
            operands.Add(builder.Stored($"{node.Name}.bias", channels, [.. node.Elements("bias", channels).Select(value => (float)value)]));
        return builder.AddFresh(node.Name, op, operands);
    }

    /// <summary>The value as [channels, height, width]. Files leave out a single channel, or keep a batch of one.</summary>
    private Node Image(NirNode node, Node x, int axes) => x.Shape.Count < axes
        ? throw node.Malformed($"gets an input of shape {x.Shape}, which has too few axes")
        : builder.Shaped(x, new Shape(Dims.Size(x.Shape.SkipLast(axes)), axes == 1 ? 1 : x.Shape[^2], x.Shape[^1]));

    private Node Pool(NirNode node, Node x)
    {
        WindowAxis Along(int axis) => Axis(node, axis, PerAxis(node, "kernel_size", axis, 0), PerAxis(node, "kernel_size", axis, 0));

        var window = new Window(Along(0), Along(1));
        return builder.AddFresh(node.Name, new Op.AvgPool(window, node.Type == "SumPool2d" ? 1 : window.Taps), Image(node, x, 2));
    }

    private Node Flatten(NirNode node, Node x)
    {
        int rank = x.Shape.Count;
        int Bound(string field, int otherwise)
        {
            int axis = PerAxis(node, field, 0, otherwise);
            return Math.Clamp(axis < 0 ? axis + rank : axis, 0, rank - 1);
        }

        int start = Bound("start_dim", 1), end = Math.Max(start, Bound("end_dim", -1)) + 1;
        return builder.Shaped(x, new Shape([.. x.Shape.Take(start), Dims.Size(x.Shape.Take(start..end)), .. x.Shape.Skip(end)]));
    }

    private Node Scale(string name, Node x, IEnumerable<double> factors)
    {
        var coefficients = new Coefficients(builder, name, x.Shape);
        Expr body = (Expr.Var("x") * coefficients.Of("scale", [.. factors.Select(factor => (float)factor)])).Simplify();
        return body is Expr.Variable ? x : coefficients.AddMap(body, ["x"], [x]);
    }

    /// <summary>A chain of one-step delays, from which each element takes the link that it needs.</summary>
    private Node Delay(NirNode node, Node x)
    {
        double[] exact = [.. node.Elements("delay", x.Shape).Select(seconds => seconds / dt)];
        int[] steps = [.. exact.Select(count => int.CreateSaturating(Math.Round(count)))];
        if (steps.Min() < 0 || steps.Max() > MaxDelaySteps)
            throw node.Malformed($"delays by {steps.Min()} to {steps.Max()} steps of {dt} s, but the range is 0 to {MaxDelaySteps}");
        if (exact.Any(count => Math.Abs(count - Math.Round(count)) > 0.01))
            report(Catalog.CoarseTimeStep.With(node.Name, dt, "has delays that must be rounded to whole steps"));

        List<Node> chain = [builder.Varying(x)];
        for (int step = 1; step <= steps.Max(); step++)
            chain.Add(builder.AddFresh($"{node.Name}.step{Numbers.Format(step)}", new Op.Delay(x.Shape), chain[^1]));
        Node[] taps =
            [.. steps.Distinct().Order().Select(step => Scale(node.Name, chain[step], steps.Select(own => own == step ? 1.0 : 0)))];
        return taps is [var only] ? only : builder.AddFresh($"{node.Name}.sum", new Op.Add(), taps);
    }

    private Node Neuron(NirNode node, Node x)
    {
        var coefficients = new Coefficients(builder, node.Name, x.Shape);
        return coefficients.AddNeuron(new NirNeurons(node, x.Shape, coefficients, dt, report).Model(), x);
    }
}
