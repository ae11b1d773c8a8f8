namespace SnnCompiler.IR;

/// <summary>Writes an operation: its name and attributes before the operands, and its expressions after the type.</summary>
internal static class OpPrinter
{
    public static string Head(Op op) => op switch
    {
        Op.Input => "input",
        Op.Parameter(_, var (centre, spread), var rate) =>
            Call("parameter", Unless("centre", centre, 0), Unless("spread", spread, 0), Unless("rate", rate, 1)),
        Op.Pacemaker => "pacemaker",
        Op.Repeat => "repeat",
        Op.Dense => "dense",
        Op.Conv conv => Call("conv", [.. Of(conv.Window), Unless("groups", conv.Groups, 1)]),
        Op.Standardize standardize => Call("standardize", Pair("epsilon", standardize.Epsilon)),
        Op.BatchNorm norm => Call("batch_norm", Pair("epsilon", norm.Epsilon), Pair("momentum", norm.Momentum)),
        Op.MaxPool pool => Call("max_pool", Of(pool.Window)),
        Op.AvgPool pool => Call("avg_pool", [.. Of(pool.Window), List("divisor", pool.Divisor)]),
        Op.Reshape => "reshape",
        Op.Transpose transpose => Call("transpose", List("axes", [.. transpose.Axes])),
        Op.Concat => "concat",
        Op.Slice slice => Call("slice", List("start", slice.Start), List("count", slice.Count)),
        Op.Add => "add",
        Op.Map map => Call("map", [.. map.Variables]),
        Op.Dropout dropout => Call("dropout", Pair("rate", dropout.Rate)),
        Op.Delay => "delay",
        Op.Neuron => "neuron",
        Op.LossGrad grad => $"loss_grad {Of(grad.Loss)}",
        Op.SilentLabel => "silent_label",
        Op.InputGrad grad => $"{(grad.AtEvents ? "event" : "dense")}_input_grad {Head(grad.Of)}",
        Op.WeightGrad grad => $"weight_grad {Head(grad.Of)}",
        Op.PoolGrad grad => $"pool_grad {Head(grad.Of)}",
        Op.Advance => "advance",
        Op.SumTime => "sum_time",
        Op.SumChannels => "sum_channels",
        Op.AllReduce => "all_reduce",
        Op.BatchSize => "batch_size",
        Op.Bernoulli mask => Call("bernoulli", Pair("keep", mask.Keep), List("stream", mask.Stream)),
        Op.Scan scan => Call("scan", [.. scan.Variables]),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    public static string Body(Op op) => op switch
    {
        Op.Map map => $" {{ {map.Body} }}",
        Op.Scan scan => $" {{\n{Sweep("forward", scan.Forward)}{Sweep("reverse", scan.Reverse)}  yield {scan.Result}\n}}",
        _ => "",
    };

    private static string Sweep(string direction, Recurrence recurrence) => recurrence.IsEmpty ? "" : string.Concat(
    [
        $"  {direction} {{\n",
        .. recurrence.Steps.Select(step => $"    let {step.Variable} = {step.Value}\n"),
        .. recurrence.States.Select(state => $"    next {state.Variable} = {state.Value}\n"),
        "  }\n",
    ]);

    private static string Of(Loss loss) => loss switch
    {
        Loss.Tet tet => Call("tet", Pair("lambda", tet.Lambda)),
        Loss.EnhancedCount count => Call("enhanced_count", List("wanted", count.Wanted), List("unwanted", count.Unwanted)),
        Loss.CrossEntropy { OnMean: true } => "mean_cross_entropy",
        _ => "count_cross_entropy",
    };

    private static string?[] Of(Window window)
    {
        (WindowAxis y, WindowAxis x) = window;
        return
        [
            List("size", y.Size, x.Size),
            y.Stride == 1 && x.Stride == 1 ? null : List("stride", y.Stride, x.Stride),
            window.HasPadding ? List("padding", y.PadBefore, x.PadBefore, y.PadAfter, x.PadAfter) : null,
            y.Dilation == 1 && x.Dilation == 1 ? null : List("dilation", y.Dilation, x.Dilation),
        ];
    }

    private static string Call(string name, params string?[] attributes) =>
        attributes.All(attribute => attribute is null) ? name : $"{name}({string.Join(", ", attributes.OfType<string>())})";

    private static string Pair(string key, float value) => $"{key} {Numbers.Format(value)}";

    private static string? Unless(string key, float value, float usual) => value == usual ? null : Pair(key, value);

    private static string List(string key, params int[] values) => $"{key} {string.Join(" ", values.Select(Numbers.Format))}";
}
