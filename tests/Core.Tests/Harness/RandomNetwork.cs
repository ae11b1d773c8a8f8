using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

/// <summary>A seeded network that may use any operation, at awkward sizes.</summary>
internal sealed class RandomNetwork
{
    // The usual choices stand twice.
    private static readonly SurrogateShape[] Surrogates =
        [SurrogateShape.Triangle, SurrogateShape.Triangle, SurrogateShape.Sigmoid, SurrogateShape.Gaussian, SurrogateShape.Exponential];

    private static readonly (Kind, Extent)[] InputTypes =
    [
        (Kind.Dense, Extent.Constant), (Kind.Spikes, Extent.Varying), (Kind.Spikes, Extent.Varying),
        (Kind.Sparse, Extent.Varying), (Kind.Dense, Extent.Varying),
    ];

    private readonly Random random;
    private readonly GraphBuilder builder;
    private int layers;

    public RandomNetwork(int seed)
    {
        random = new Random(seed);
        bool isImage = seed % 2 == 1;
        Learning = new LearningOptions((Rule)(seed / 2 % 4))
        {
            Surrogate = new Surrogate(random.OneOf(Surrogates)),
            DetachReset = Sometimes(),
            RatePenalty = Sometimes() ? 0.3f : 0,
            TargetRate = Sometimes() ? 0.1f : null,
            Loss = Sometimes() ? new Loss.CrossEntropy(OnMean: true) : null,
        };
        builder = new GraphBuilder($"random {seed}", isImage ? random.OneOf(1, 2, 3, 5) : random.OneOf(1, 2, 5, 9, 67));
        (Kind kind, Extent extent) = random.OneOf(InputTypes);
        Shape shape = isImage ? new(random.OneOf(1, 2, 3, 18), random.Next(2, 9), random.Next(2, 9)) : new(Width());
        Node x = builder.Input(new TensorType(shape, kind, extent));
        for (int block = random.Next(1, 4); isImage && block > 0; block--)
            x = ImageBlock(x);
        for (int block = random.Next(isImage ? 0 : 1, 3); block > 0; block--)
            x = FlatBlock(builder.Flatten(x));
        x = builder.Dense(Name("fc"), x, random.OneOf(2, 3, 10, 19));
        Graph = builder.Build(Sometimes() || Learning.Rule == Rule.StdEd ? Fire(x) : x);
    }

    public Graph Graph { get; }

    public LearningOptions Learning { get; }

    private bool Sometimes() => random.Next(4) == 0;

    private int Width() => builder.TimeSteps > 10 ? random.OneOf(1, 5, 17, 33) : random.OneOf(1, 7, 16, 17, 40, 70, 208, 300);

    private string Name(string kind) => $"{kind}{++layers}";

    private Node Fire(Node current)
    {
        float alpha = 0.9f / builder.TimeSteps;
        Expr u = Expr.Var("u"), w = Expr.Var("w"), s = Expr.Var(NeuronModel.Spike);
        if (Learning.Rule is Rule.MpdEd or Rule.Stbp && Sometimes())
        {
            var adapting = new NeuronModel(
                "adapting", ["u", "w"], [new("u", (Expr.Var("leak") * u) + Expr.Tanh(Expr.Var(NeuronModel.Current)))],
                new Firing(u, 0.4f + w, Strict: true), [new("u", u - (0.4f * s)), new("w", (0.8f * w) + (0.2f * s))])
            { Parameters = ["leak"] };
            Shape shape = random.OneOf(current.Shape, new Shape(current.Shape.Channels), new Shape(1));
            return builder.Add(
                Name("neuron"), new Op.Neuron(adapting), current, builder.Parameter(Name("leak"), shape, new Initializer(0.6f), rate: 0));
        }

        NeuronModel usual = Learning.Rule switch
        {
            Rule.SpikeResponse => Neurons.SpikeResponse(),
            Rule.StdEd => Neurons.Aft(1, alpha),
            _ => Neurons.Aft(0.5f, alpha),
        };
        return builder.Add(Name("neuron"), new Op.Neuron(usual), current);
    }

    private Node ImageBlock(Node x)
    {
        int channels = x.Shape.Channels;
        Node Same(Node from) => builder.Conv(Name("conv"), from, channels, Window.Square(3, padding: 1));
        switch (random.Next(8))
        {
            case 0:
                return builder.Add(Name("sew"), new Op.Add(), x, Fire(Same(x)));
            case 1:
                var upperHalf = new Op.Slice(channels / 2, (channels + 1) / 2);
                return Fire(builder.Add(Name("join"), new Op.Concat(), Same(x), builder.Add(Name("slice"), upperHalf, x)));
            case 2 when Learning.Rule != Rule.SpikeResponse:
                return Recurrent(Same(x), Same);
        }

        int groups = Sometimes() ? Enumerable.Range(1, 3).Last(candidate => channels % candidate == 0) : 1;
        int outputs = groups * random.OneOf(1, 3, 16, 21, 70 / groups);
        x = builder.Conv(Name("conv"), x, outputs, new Window(Axis(x.Shape[1]), Axis(x.Shape[2])), groups, bias: Sometimes());
        x = Fire(x.Shape.Positions > 2 && !Sometimes() ? builder.BatchNorm(Name("bn"), x) : x);
        if (Sometimes())
            x = builder.Add(Name("transpose"), new Op.Transpose([2, 0, 1]), x);
        Window window = Math.Min(x.Shape[1], x.Shape[2]) >= 2 && !Sometimes()
            ? Window.Square(2, stride: 2)
            : random.OneOf(Window.Square(3, 2, 1), Window.Covering(x.Shape));
        if (Sometimes())
            return x;
        return builder.Add(Name("pool"), random.OneOf<Op>(new Op.MaxPool(window), new Op.AvgPool(window, random.OneOf(0, window.Taps))), x);
    }

    /// <summary>A window that may be larger than the input, with enough padding to fit.</summary>
    private WindowAxis Axis(int length)
    {
        var axis = new WindowAxis(
            Size: random.OneOf(1, 2, 3, 3, 5, 7), Stride: random.OneOf(1, 1, 2, 3),
            PadBefore: random.Next(3), PadAfter: random.Next(3), Dilation: random.OneOf(1, 1, 2));
        return axis with { PadAfter = Math.Max(axis.PadAfter, (int)axis.Span - length - axis.PadBefore) };
    }

    private Node FlatBlock(Node x)
    {
        if (Sometimes())
            x = builder.Add(Name("dropout"), new Op.Dropout(0.3f), x);
        int width = Width();
        Node Dense(Node from) => builder.Dense(Name("fc"), from, width, bias: !Sometimes());
        Node Trainable(Shape shape, float centre, float spread = 0) => builder.Parameter(Name("p"), shape, new Initializer(centre, spread));
        switch (random.Next(6))
        {
            case 0 when Learning.Rule != Rule.SpikeResponse:
                return Recurrent(Dense(x), Dense);
            case 1:
                Node current = Dense(x);
                return Fire(builder.Add(Name("ms"), new Op.Add(), current, Dense(Fire(current))));
            case 2 when x.Shape.Size > 2:
                Node weight = builder.Add(
                    Name("standardized"), new Op.Standardize(), Trainable(new Shape(width, x.Shape.Size), 0, 0.2f),
                    Trainable(new Shape(width), 0, 0.2f), Trainable(new Shape(width), 0, 0.01f));
                return Fire(builder.Add(Name("fc"), new Op.Dense(), x, weight));
            case 3:
                x = Fire(Dense(x));
                return builder.Add(Name("delay"), new Op.Delay(x.Shape), x);
            default:
                return Fire(Dense(x));
        }
    }

    private Node Recurrent(Node current, Func<Node, Node> feedback)
    {
        Node earlier = builder.Open(Name("delay"), new Op.Delay(current.Shape));
        Node spikes = Fire(builder.Add(Name("sum"), new Op.Add(), current, feedback(earlier)));
        builder.Connect(earlier, spikes);
        return spikes;
    }
}
