using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// The operators that take tensors apart into steps and put them together. A rule gives null where its node works on features.
/// </summary>
internal sealed class TimeRules(TraceContext context)
{
    private static readonly Dictionary<string, Func<TimeRules, Call, IReadOnlyList<OnnxValue>?>> Rules = new()
    {
        ["Gather"] = (rules, call) => One(rules.Gather(call)),
        ["Slice"] = (rules, call) => rules.Cut(call, [ShapeRules.Slice(call)]),
        ["Split"] = (rules, call) => rules.Cut(call, [.. ShapeRules.Split(call)]),
        ["Concat"] = (rules, call) => One(rules.Concat(call)),
        ["Expand"] = (rules, call) => [rules.Repeat(call, call.Broadcast([call[0].Dims, call.Constant(1).ToInts()]))],
        ["Tile"] = (rules, call) => [rules.Repeat(call, Tiled(call))],
        ["ScatterND"] = (rules, call) => [rules.Scatter(call)],
        ["ReduceSum"] = (rules, call) => One(rules.Reduce(call)),
        ["ReduceMean"] = (rules, call) => One(rules.Reduce(call)),
        ["ReduceMax"] = (rules, call) => One(rules.Reduce(call)),
        ["SequenceEmpty"] = (_, _) => [new TensorList([], [])],
        ["SequenceConstruct"] = (_, call) => [new TensorList(call.All, [])],
        ["SequenceInsert"] = (rules, call) => [rules.Append(call)],
        ["SplitToSequence"] = (_, call) => [Unbind(call)],
        ["SequenceAt"] = (rules, call) => [rules.Item(call)],
        ["SequenceLength"] = (rules, call) => [rules.Length(call)],
        ["ConcatFromSequence"] = (rules, call) => [rules.Join(call)],
    };

    public static IEnumerable<string> Operators => Rules.Keys;

    public IReadOnlyList<OnnxValue>? Apply(Call call) => Rules.GetValueOrDefault(call.Node.Operator())?.Invoke(this, call);

    private static OnnxValue[]? One(OnnxValue? value) => value is null ? null : [value];

    private static CompileException Mixes(Call call) => TraceContext.Fault(call, $"mixes steps or samples");

    private static CompileException Differ(Call call) => TraceContext.Fault(call, $"joins results that are not the steps of one network");

    private static int[] Tiled(Call call) =>
        call.Sized(call[0].Dims.Zip(call.Constant(1).ToInts(), (length, times) => int.CreateSaturating((long)length * times)));

    private static StepList Unbind(Call call)
    {
        int axis = call.Node.Axis(call.Node.Int("axis", 0), call[0].Rank);
        int[]? lengths = call.Optional(1)?.ToInts();
        return call[0] is not Traced x || x.Roles[axis] != Role.Time || lengths?.Any(length => length != 1) == true ? throw Mixes(call)
            : new StepList(lengths is null && call.Node.Int("keepdims", 1) == 0 ? x.Without(axis) : x.With(axis, 1, Role.Feature));
    }

    /// <summary>One step of a series: the present one in a loop, or the one that a constant names.</summary>
    private Term Pick(Call call, Term series, OnnxValue index)
    {
        context.IndexesTime = true;
        int steps = context.Steps ?? 1;
        return index switch
        {
            StepNumber => series,
            ConstantTensor { Values: [var step] } when step >= -steps && step < steps => context.At(series, ((int)step + steps) % steps),
            _ => throw Mixes(call),
        };
    }

    private OnnxValue? Gather(Call call)
    {
        int axis = call.Node.Axis(call.Node.Int("axis", 0), call[0].Rank);
        int[] dims = [.. call[0].Dims.Take(axis), .. call[1].Dims, .. call[0].Dims.Skip(axis + 1)];

        // A buffer is read only for its shape, as is a constant that is the same at every step.
        if (call[0] is TensorList || (call[0] is ConstantTensor { Values: [var first, ..] } same && same.Values.All(first.Equals)))
            return ConstantTensor.Scalar((call[0] as ConstantTensor)?.Values[0] ?? 0).BroadcastTo(call.Sized(dims));
        if (call[0] is not Traced x || x.Roles[axis] is not (Role.Time or Role.Feature))
            throw Mixes(call);
        if (x.Roles[axis] == Role.Feature && (x.Dims[axis] != 1 || Dims.Size(call[1].Dims) != 1))
            return null;
        return Reshaping.Apply(context, call,
            x.Without(axis) with { Term = x.Roles[axis] == Role.Time ? Pick(call, x.Term, call[1]) : x.Term }, dims);
    }

    private OnnxValue[]? Cut(Call call, AxisRange[][] parts)
    {
        if (call[0] is not Traced x)
            throw Mixes(call);
        int[] cut = [.. Enumerable.Range(0, x.Rank).Where(axis => parts.Any(ranges => ranges[axis] != new AxisRange(0, x.Dims[axis])))];
        return cut.All(axis => x.Roles[axis] == Role.Feature) ? null
            : cut is [var time] && x.Roles[time] == Role.Time && parts.All(ranges => ranges[time].Count == 1)
                ? [.. parts.Select(ranges => x.With(time, 1, Role.Feature) with { Term = context.At(x.Term, ranges[time].Start) })]
                : throw Mixes(call);
    }

    private Traced? Concat(Call call)
    {
        int axis = ShapeRules.Concat(call).Axis;
        Traced like = call.All.OfType<Traced>().LastOrDefault() ?? throw Mixes(call);
        if (like.Roles[axis] == Role.Batch)
            return Stack(call, call.All, axis).Without(axis).With(axis, call.All.Count * context.Batch, Role.TimeThenBatch);
        if (like.Roles[axis] != Role.Feature)
            throw Mixes(call);
        if (context.IsInLoop || like.RunsOverTime || call.All.Any(part => part.Dims[axis] != 1))
            return null;

        // Single channels may be joined too, but not in front of the batch, and not one for each step.
        Traced[] parts = [.. call.All.Select(part => context.Lift(call, part, like.Roles).Without(axis))];
        return like.Roles.Skip(axis).Contains(Role.Batch) || parts.Length == context.Steps
            ? Stack(call, parts, axis)
            : context.Stack(call, parts, axis);
    }

    private Traced Stack(Call call, IReadOnlyList<OnnxValue> results, int axis) => context.Stack(call, results, axis) ?? throw Differ(call);

    /// <summary>A static value that is repeated along a new axis is the same at every step.</summary>
    private Traced Repeat(Call call, int[] dims)
    {
        Traced x = call[0] as Traced ?? throw Mixes(call);
        x = Reshaping.Apply(context, call, x, Dims.Padded(x.Dims, Math.Max(dims.Length, x.Rank)));
        int[] grown = [.. Enumerable.Range(0, x.Rank).Where(axis => x.Dims[axis] != dims.ElementAtOrDefault(axis))];
        if (grown.Length == 0)
            return x;
        if (grown is not [var time] || x.Dims[time] != 1 || x.RunsOverTime || context.IsInLoop)
            throw TraceContext.Fault(call, $"repeats a computed value from {Dims.Format(x.Dims)} to {Dims.Format(dims)}");
        context.RequireSteps(call, dims[time]);
        return x.With(time, dims[time], Role.Time);
    }

    /// <summary>buffer[step] = value.</summary>
    private OnnxValue Scatter(Call call)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        int[] inner = [.. dims.Skip(1)];
        bool isWholeStep = dims.Count > 0 && Dims.Size(call[2].Dims) == Dims.Size(inner);
        call.Node.Require(isWholeStep, $"must write one whole step of {Dims.Format(dims)}");
        context.RequireSteps(call, dims[0]);
        Traced value = call[2] is Traced traced
            ? Reshaping.Apply(context, call, traced, inner)
            : context.Lift(call, call[2] with { Dims = inner });
        if (call[1] is StepNumber)
            return value.WithNew(0, dims[0], Role.Time);
        if (call[1] is not ConstantTensor { Values: [var step] } || !(step >= 0 && step < dims[0]))
            throw Mixes(call);

        OnnxValue?[] items = call[0] is TensorList buffer ? [.. buffer.Items] : new OnnxValue?[dims[0]];
        items[(int)step] = value;
        return items.Contains(null) ? new TensorList(items, dims) : Stack(call, items!, 0);
    }

    private Traced? Reduce(Call call)
    {
        (int[] axes, int[] dims) = ShapeRules.Reduction(call);
        if (call[0] is not Traced x || axes.All(axis => x.Roles[axis] == Role.Feature))
            return null;
        if (axes is not [var time] || x.Roles[time] != Role.Time)
            throw Mixes(call);

        Term reduced = call.Node.OpType == "ReduceMax"
            ? context.At(RunningMaximum(x.Term), x.Dims[time] - 1)
            : context.Pool.Make(new Form.Over(call.Node.OpType == "ReduceSum" ? Readout.Sum : Readout.Mean), x.Term.Shape, x.Term);
        return Reshaping.Apply(context, call, x.Without(time) with { Term = reduced }, dims);
    }

    private Term RunningMaximum(Term series)
    {
        Term peak = context.Pool.State(series.Shape, context.Pool.Scalar(float.MinValue));
        peak.Next = context.Pool.Binary(BinaryOp.Max, peak, series);
        return peak.Next;
    }

    private OnnxValue Append(Call call)
    {
        if (call.Inputs is not [TensorList list, { } item] || (context.IsInLoop && list.Items.Count > 0))
            throw Mixes(call);
        if (context.IsInLoop)
            return new StepList(context.Lift(call, item));
        return new TensorList([.. list.Items, item], list.Dims);
    }

    private OnnxValue Item(Call call) => call[0] switch
    {
        StepList list => list.Item with { Term = Pick(call, list.Item.Term, call[1]) },
        TensorList list when call.Constant(1).ToInts() is [var index] =>
            list.Items.ElementAtOrDefault(index < 0 ? index + list.Items.Count : index),
        _ => null,
    } ?? throw Mixes(call);

    private ConstantTensor Length(Call call) =>
        ConstantTensor.Scalar((call[0] as TensorList)?.Items.Count ?? context.Steps ?? 0, Schema.ElementType.Int64);

    private Traced Join(Call call)
    {
        OnnxValue[] items = call[0] is StepList list ? [list.Item] : [.. (call[0] as TensorList)?.Items.OfType<OnnxValue>() ?? []];
        int added = call.Node.Int("new_axis", 0);
        int axis = call.Node.Axis(call.Node.Int("axis", 0), (items.FirstOrDefault()?.Rank ?? 0) + added);
        if (items.Length == 0 || (added != 1 && items.Any(item => item.Dims.ElementAtOrDefault(axis) != 1)))
            throw Mixes(call);
        Traced[] steps = [.. items.Select(item => added == 1 ? context.Lift(call, item) : context.Lift(call, item).Without(axis))];
        return call[0] is StepList ? steps[0].WithNew(axis, context.Steps ?? 1, Role.Time) : Stack(call, steps, axis);
    }
}
