namespace SnnCompiler.IR;

/// <summary>Reads what <see cref="OpPrinter"/> writes.</summary>
internal sealed class OpParser(Scanner scanner, IReadOnlyDictionary<string, NeuronModel> neurons)
{
    /// <summary>
    /// Reads the name and attributes. The result completes the operation once the type is known, and reads its body if it has one.
    /// </summary>
    public Func<TensorType, Op> Head()
    {
        int start = scanner.Mark();
        string name = scanner.Word();
        switch (name)
        {
            case "map" or "scan":
                List<string> variables = scanner.Bracketed("(", scanner.Word, ")");
                return _ => Braced<Op>(() => name == "map" ? new Op.Map(variables, scanner.Expression()) : Scan(variables));
            case "neuron":
                return scanner.Bracketed("(", scanner.String, ")") is [var model] && neurons.TryGetValue(model, out NeuronModel? found)
                    ? Just(new Op.Neuron(found)) : throw scanner.Expected("a neuron that is defined above", start);
            case "loss_grad":
                return Just(new Op.LossGrad(Loss()));
            case "dense_input_grad" or "event_input_grad":
                return Just(new Op.InputGrad(Inner<Op.Linear>(), name == "event_input_grad"));
            case "weight_grad":
                return Just(new Op.WeightGrad(Inner<Op.Linear>()));
            case "pool_grad":
                return Just(new Op.PoolGrad(Inner<Op.Pool>()));
        }

        var attributes = new Attributes(scanner);
        return type =>
            attributes.Done(Plain(name, attributes) ?? Shaped(name, attributes, type) ?? throw scanner.Expected("an operation", start));
    }

    private static Func<TensorType, Op> Just(Op op) => _ => op;

    private static Op? Plain(string name, Attributes attributes) => name switch
    {
        "repeat" => new Op.Repeat(),
        "dense" => new Op.Dense(),
        "conv" => new Op.Conv(attributes.Window(), attributes.Integer("groups", 1)),
        "standardize" => new Op.Standardize(attributes.Number("epsilon")),
        "batch_norm" => new Op.BatchNorm(attributes.Number("epsilon"), attributes.Number("momentum")),
        "max_pool" => new Op.MaxPool(attributes.Window()),
        "avg_pool" => new Op.AvgPool(attributes.Window(), attributes.Integer("divisor")),
        "transpose" => new Op.Transpose(attributes.Integers("axes", null)),
        "concat" => new Op.Concat(),
        "slice" => new Op.Slice(attributes.Integer("start"), attributes.Integer("count")),
        "add" => new Op.Add(),
        "dropout" => new Op.Dropout(attributes.Number("rate")),
        "silent_label" => new Op.SilentLabel(),
        "sum_time" => new Op.SumTime(),
        "sum_channels" => new Op.SumChannels(),
        "all_reduce" => new Op.AllReduce(),
        "batch_size" => new Op.BatchSize(),
        _ => null,
    };

    private static Op? Shaped(string name, Attributes attributes, TensorType type) => name switch
    {
        "input" => new Op.Input(type),
        "parameter" => new Op.Parameter(
            type.Shape, new Initializer(attributes.Number("centre", 0), attributes.Number("spread", 0)), attributes.Number("rate", 1)),
        "pacemaker" => new Op.Pacemaker(type.Shape),
        "reshape" => new Op.Reshape(type.Shape),
        "delay" => new Op.Delay(type.Shape),
        "advance" => new Op.Advance(type.Shape),
        "bernoulli" => new Op.Bernoulli(type.Shape, attributes.Number("keep"), attributes.Integer("stream")),
        _ => null,
    };

    private T Inner<T>()
        where T : Op
    {
        int start = scanner.Mark();
        string name = scanner.Word();
        var attributes = new Attributes(scanner);
        return attributes.Done(Plain(name, attributes) as T ?? throw scanner.Expected("the operation that this is the gradient of", start));
    }

    private Loss Loss()
    {
        int start = scanner.Mark();
        string name = scanner.Word();
        var attributes = new Attributes(scanner);
        return attributes.Done<Loss>(name switch
        {
            "tet" => new Loss.Tet(attributes.Number("lambda")),
            "enhanced_count" => new Loss.EnhancedCount(attributes.Integer("wanted"), attributes.Integer("unwanted")),
            "mean_cross_entropy" => new Loss.CrossEntropy(OnMean: true),
            "count_cross_entropy" => new Loss.CrossEntropy(OnMean: false),
            _ => throw scanner.Expected("a loss", start),
        });
    }

    private Op.Scan Scan(List<string> variables)
    {
        Recurrence forward = Sweep("forward"), reverse = Sweep("reverse");
        scanner.Expect("yield");
        return new Op.Scan(variables, forward, reverse, scanner.Expression());
    }

    private Recurrence Sweep(string direction) =>
        scanner.Accept(direction) ? Braced(() => new Recurrence(scanner.Assignments("let"), scanner.Assignments("next"))) : Recurrence.None;

    private T Braced<T>(Func<T> body)
    {
        scanner.Expect("{");
        T result = body();
        scanner.Expect("}");
        return result;
    }
}
