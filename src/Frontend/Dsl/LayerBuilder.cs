using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>Numbers layers by their kind. The notation and the DSL both build through it, so that they name a network alike.</summary>
internal class LayerBuilder(string name, int timeSteps) : GraphBuilder(name, timeSteps)
{
    private readonly Dictionary<string, int> counts = [];

    /// <summary>The next free name of a kind of layer: conv1, conv2 and so on.</summary>
    public string Next(string kind)
    {
        counts.TryGetValue(kind, out int count);
        do
            counts[kind] = ++count;
        while (IsTaken(kind + Numbers.Format(count)));
        return kind + Numbers.Format(count);
    }

    /// <summary>Batch norm whose scale and shift start at the given values, and learn at <paramref name="rate"/> times the usual rate.</summary>
    public Node Norm(string layer, Node x, float scale, float shift, float rate, Op.BatchNorm? op = null)
    {
        var channels = new Shape(x.Shape.Channels);
        return Add(
            layer, op ?? new Op.BatchNorm(), x,
            this.Parameter($"{layer}.weight", channels, new Initializer(scale), rate),
            this.Parameter($"{layer}.bias", channels, new Initializer(shift), rate),
            this.Parameter($"{layer}.running_mean", channels, Initializer.Zeros, rate: 0),
            this.Parameter($"{layer}.running_var", channels, Initializer.Ones, rate: 0));
    }

    /// <summary>A linear layer with standardised weights. Inputs of unit variance start by giving a current of deviation <paramref name="scale"/>.</summary>
    public Node Standardized(string layer, Op.Linear op, Node x, int outputs, float scale, float? shift, float rate)
    {
        Shape shape = op is Op.Conv(var window, var groups)
            ? new Shape(outputs, Math.Max(1, x.Shape.Channels / Math.Max(1, groups)), window.Y.Size, window.X.Size)
            : new Shape(outputs, (x = this.Flatten(x)).Shape.Size);
        var channels = new Shape(outputs);
        var initializer = Initializer.ForFanIn(shape.Positions);

        // The gain and the offset move a whole row of weights at once, so they take steps in proportion to one weight's size.
        float unit = initializer.Spread;
        Node weight = Add(
            $"{layer}.standardized", new Op.Standardize(),
            this.Parameter($"{layer}.weight", shape, initializer),
            this.Parameter($"{layer}.gain", channels, new Initializer(scale * unit), rate * unit),
            this.Parameter($"{layer}.offset", channels, Initializer.Zeros, rate * unit));
        return shift is { } start
            ? Add(layer, op, x, weight, this.Parameter($"{layer}.bias", channels, new Initializer(start), rate))
            : Add(layer, op, x, weight);
    }
}
