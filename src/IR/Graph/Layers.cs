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
        builder.Linear(name, new Op.Dense(), builder.Flatten(x), new Shape(outputs, x.Shape.Size), bias);

    public static Node Conv(this GraphBuilder builder, string name, Node x, int outputs, Window window, int groups = 1, bool bias = false)
    {
        var weight = new Shape(outputs, Math.Max(1, x.Shape.Channels / Math.Max(1, groups)), window.Y.Size, window.X.Size);
        return builder.Linear(name, new Op.Conv(window, groups), x, weight, bias);
    }

    public static Node BatchNorm(this GraphBuilder builder, string name, Node x, Op.BatchNorm? op = null)
    {
        var channels = new Shape(x.Shape.Channels);
        return builder.Add(
            name, op ?? new Op.BatchNorm(), x,
            builder.Parameter($"{name}.weight", channels, Initializer.Ones),
            builder.Parameter($"{name}.bias", channels, Initializer.Zeros),
            builder.Parameter($"{name}.running_mean", channels, Initializer.Zeros, rate: 0),
            builder.Parameter($"{name}.running_var", channels, Initializer.Ones, rate: 0));
    }

    /// <summary>Adds a <see cref="Op.Map"/> whose body is written in terms of its operands.</summary>
    public static Node Map(this GraphBuilder builder, string hint, Func<IReadOnlyList<Expr>, Expr> body, params IReadOnlyList<Node> operands)
    {
        string[] variables = [.. operands.Select((_, i) => i < 8 ? ((char)('a' + i)).ToString() : $"x{Numbers.Format(i)}")];
        return builder.AddFresh(hint, new Op.Map(variables, body([.. variables.Select(Expr.Var)])), operands);
    }

    private static Node Linear(this GraphBuilder builder, string name, Op.Linear op, Node x, Shape weight, bool bias)
    {
        var initializer = Initializer.ForFanIn(weight.Positions);
        List<Node> operands = [x, builder.Parameter($"{name}.weight", weight, initializer)];
        if (bias)
            operands.Add(builder.Parameter($"{name}.bias", new Shape(weight.Channels), initializer));
        return builder.Add(name, op, operands);
    }
}
