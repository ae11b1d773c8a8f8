namespace SnnCompiler.IR;

/// <summary>Adds common layers with their parameters, under the names that PyTorch would give them.</summary>
internal static class Layers
{
    /// <summary>The input as a value that varies over time: a static sample is the same current at every step.</summary>
    public static Node Input(this GraphBuilder builder, TensorType type) => builder.Varying(builder.Add("input", new Op.Input(type)));

    public static Node Parameter(this GraphBuilder builder, string name, Shape shape, Initializer initializer, float rate = 1) =>
        builder.Add(name, new Op.Parameter(shape, initializer, rate));

    public static Node Flatten(this GraphBuilder builder, Node x) =>
        x.Shape.Count == 1 ? x : builder.AddFresh($"{x.Name}.flat", new Op.Reshape(new Shape(x.Shape.Size)), x);

    public static Node Dense(this GraphBuilder builder, string name, Node x, int outputs, bool bias = true) =>
        builder.Linear(name, new Op.Dense(), builder.Flatten(x), outputs, bias);

    public static Node Conv(
        this GraphBuilder builder, string name, Node x, int outputs, Window window, int groups = 1, bool bias = false) =>
        builder.Linear(name, new Op.Conv(window, groups), x, outputs, bias);

    /// <summary>
    /// A linear layer with standardised weights, and with a bias if there is a <paramref name="shift"/>. Inputs of unit variance start by
    /// giving a current of the deviation <paramref name="scale"/>.
    /// </summary>
    public static Node Standardized(
        this GraphBuilder builder, string name, Op.Linear op, Node x, int outputs, float scale, float? shift, float rate)
    {
        x = op is Op.Dense ? builder.Flatten(x) : x;
        Shape shape = WeightShape(op, x.Shape, outputs), channels = new(outputs);
        var initializer = Initializer.ForFanIn(shape.Positions);

        // The gain and the offset move a whole row of weights at once, so they take steps in proportion to one weight's size.
        float unit = initializer.Spread;
        Node weight = builder.Add(
            $"{name}.standardized", new Op.Standardize(),
            builder.Parameter($"{name}.weight", shape, initializer),
            builder.Parameter($"{name}.gain", channels, new Initializer(scale * unit), rate * unit),
            builder.Parameter($"{name}.offset", channels, Initializer.Zeros, rate * unit));
        return shift is { } start
            ? builder.Add(name, op, x, weight, builder.Parameter($"{name}.bias", channels, new Initializer(start), rate))
            : builder.Add(name, op, x, weight);
    }

    /// <summary>The scale and shift start at the given values, and learn at <paramref name="rate"/> times the usual rate.</summary>
    public static Node BatchNorm(
        this GraphBuilder builder, string name, Node x, Op.BatchNorm? op = null, float scale = 1, float shift = 0, float rate = 1)
    {
        var channels = new Shape(x.Shape.Channels);
        return builder.Add(
            name, op ?? new Op.BatchNorm(), x,
            builder.Parameter($"{name}.weight", channels, new Initializer(scale), rate),
            builder.Parameter($"{name}.bias", channels, new Initializer(shift), rate),
            builder.Parameter($"{name}.running_mean", channels, Initializer.Zeros, rate: 0),
            builder.Parameter($"{name}.running_var", channels, Initializer.Ones, rate: 0));
    }

    /// <summary>Adds a <see cref="Op.Map"/> whose body is written in terms of its operands.</summary>
    public static Node Map(
        this GraphBuilder builder, string hint, Func<IReadOnlyList<Expr>, Expr> body, params IReadOnlyList<Node> operands)
    {
        string[] variables = [.. operands.Select((_, i) => i < 8 ? ((char)('a' + i)).ToString() : $"x{Numbers.Format(i)}")];
        return builder.AddFresh(hint, new Op.Map(variables, body([.. variables.Select(Expr.Var)])), operands);
    }

    // Groups that do not divide the channels still get a shape, so that the type rules can word the fault.
    private static Shape WeightShape(Op.Linear op, Shape x, int outputs) => op is Op.Conv(var window, var groups)
        ? new Shape(outputs, Math.Max(1, x.Channels / Math.Max(1, groups)), window.Y.Size, window.X.Size)
        : new Shape(outputs, x.Size);

    private static Node Linear(this GraphBuilder builder, string name, Op.Linear op, Node x, int outputs, bool bias)
    {
        Shape weight = WeightShape(op, x.Shape, outputs);
        var initializer = Initializer.ForFanIn(weight.Positions);
        List<Node> operands = [x, builder.Parameter($"{name}.weight", weight, initializer)];
        if (bias)
            operands.Add(builder.Parameter($"{name}.bias", new Shape(outputs), initializer));
        return builder.Add(name, op, operands);
    }
}
