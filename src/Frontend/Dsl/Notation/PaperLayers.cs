using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>The layers that the paper's networks are made of, as each learning rule needs them.</summary>
internal sealed class PaperLayers(string name, NotationOptions options) : GraphBuilder(name, options.TimeSteps)
{
    private Node? input;
    private bool isConvolutional;

    public Node Input(Shape shape)
    {
        Limits.CheckTimeSteps(TimeSteps);
        return input = this.Input(new TensorType(shape, options.InputKind, options.InputExtent));
    }

    /// <summary>A convolution and its norm.</summary>
    public Node Conv(Node x, int channels, int size, int stride = 1, int? padding = null)
    {
        isConvolutional = true;
        var window = Window.Square(size, stride, padding ?? (size / 2));
        return options.Norm switch
        {
            Normalization.Batch => Norm(this.Conv(NextName("conv"), x, channels, window)),
            Normalization.Weight => Standardized(NextName("conv"), new Op.Conv(window), x, channels),
            _ => this.Conv(NextName("conv"), x, channels, window, bias: true),
        };
    }

    /// <summary>A hidden dense layer and its norm.</summary>
    public Node Dense(Node x, int width) => options.Norm switch
    {
        Normalization.Batch when isConvolutional => Norm(this.Dense(NextName("fc"), Thinned(x), width, bias: false)),
        Normalization.Weight => Standardized(NextName("fc"), new Op.Dense(), Thinned(x), width),
        _ => this.Dense(NextName("fc"), Thinned(x), width),
    };

    public Node Fire(Node current)
    {
        NeuronModel neuron = options.Rule == Rule.SpikeResponse
            ? Neurons.SpikeResponse()
            : Neurons.Aft(tau: options.IsTiming ? 1 : 0.5f, alpha: options.Aft ? 1f / TimeSteps : 0);
        return Add(NextName("neuron"), new Op.Neuron(neuron), current);
    }

    public Node Pool(Node x, int size)
    {
        var window = Window.Square(size, stride: size);
        return Add(NextName("pool"), options.IsTiming ? new Op.AvgPool(window, window.Taps) : new Op.MaxPool(window), x);
    }

    public Node GlobalAverage(Node x) => Add(NextName("pool"), new Op.AvgPool(Window.Covering(x.Shape), x.Shape.Positions), x);

    public Node Sum(Node a, Node b) => Add(NextName("add"), new Op.Add(), a, b);

    /// <summary>Ends the network with its output layer.</summary>
    public Graph Classify(Node x, int classes)
    {
        Node scores = this.Dense(NextName("fc"), Thinned(x), classes);
        return Build(options.SpikingOutput || options.IsTiming ? Fire(scores) : scores);
    }

    private Node Norm(Node x) =>
        this.BatchNorm(NextName("bn"), x, scale: options.NormScale, shift: options.ShiftFor(x.Shape.Channels), rate: options.NormRate);

    private Node Standardized(string layer, Op.Linear op, Node x, int outputs) =>
        this.Standardized(layer, op, x, outputs, options.NormScale, options.ShiftFor(outputs), options.NormRate);

    private Node Thinned(Node x) => options.Dropout == 0 || x == input ? x : Add(NextName("dropout"), new Op.Dropout(options.Dropout), x);
}
