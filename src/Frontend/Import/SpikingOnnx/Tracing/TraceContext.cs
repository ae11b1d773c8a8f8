using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// What one reading of a file has settled so far. A batch of 1 has no axis of its own, since no reshape could keep track of it.
/// </summary>
internal sealed class TraceContext(int batch, int? steps)
{
    public TermPool Pool { get; } = new();

    public int Batch => batch;

    /// <summary>Null while the input is static, and nothing has shown how many steps there are.</summary>
    public int? Steps { get; private set; } = steps;

    public bool IsInLoop { get; set; }

    /// <summary>Whether anything has taken single steps of a tensor, which shows that its time axis is one.</summary>
    public bool IndexesTime { get; set; }

    public static CompileException Fault(Call call, FormattableString reason) =>
        Catalog.NotStepwise.With($"node '{call.Node.Label()}' ({call.Node.Operator()}) {FormattableString.Invariant(reason)}")
            .ToException();

    public void RequireSteps(Call call, int count)
    {
        Limits.CheckTimeSteps(count);
        if (count != (Steps ??= count))
            throw Fault(call, $"runs over {count} steps, and the rest of the network over {Steps}");
    }

    /// <summary>
    /// A tensor as traced, even a constant one such as an initial state. Without <paramref name="roles"/>, its first axis may be the batch.
    /// </summary>
    public Traced Lift(Call call, OnnxValue value, IReadOnlyList<Role>? roles = null)
    {
        roles = roles?.Count == value.Rank ? roles
            : [.. value.Dims.Select((length, axis) =>
                axis == 0 && length == batch && batch > 1 && value.Rank > 1 ? Role.Batch : Role.Feature)];
        return value as Traced ?? new Traced(Constant(call, value, value.Dims, roles, keepsScalar: false), value.Dims, roles);
    }

    /// <summary>A constant, broadcast to a tensor and cut down to one sample and step.</summary>
    public Term Constant(Call call, OnnxValue value, IReadOnlyList<int> dims, IReadOnlyList<Role> roles, bool keepsScalar = true)
    {
        if (value is not ConstantTensor { Values: [var first, ..] } constant)
            throw Fault(call, $"computes with the number of the step, a list or an empty tensor");
        Shape shape = keepsScalar && constant.Values.Length == 1 ? new Shape(1) : Traced.ShapeOf(dims, roles);
        if (constant.Values.All(first.Equals))
            return Pool.Constant([(float)first], shape);

        int[] padded = Dims.Padded(constant.Dims, dims.Count), sample = Traced.Sample(padded, roles);
        ConstantTensor one = constant.Take(sample, Dims.Walk(sample, Dims.Strides(padded)));
        return one.BroadcastTo(padded).Values.SequenceEqual(constant.Values)
            ? Pool.Constant(one.BroadcastTo(Traced.Sample(dims, roles)).ToFloats(), shape)
            : throw Fault(call, $"has a constant that differs between steps or samples");
    }

    /// <summary>The results of all steps as one tensor with time at <paramref name="axis"/>, or null if the steps are not alike.</summary>
    public Traced? Stack(Call call, IReadOnlyList<OnnxValue> results, int axis)
    {
        Traced like = results.OfType<Traced>().LastOrDefault() ?? Lift(call, results[0]);
        if (IsInLoop || like.RunsOverTime || results.Count != (Steps ?? results.Count)
            || Reroller.Roll(Pool, [.. results.Select(result => Lift(call, result, like.Roles).Term)]) is not { } series)
            return null;
        RequireSteps(call, results.Count);
        return (like with { Term = series }).WithNew(axis, results.Count, Role.Time);
    }

    public Term At(Term series, int step)
    {
        IndexesTime = true;
        return Pool.Make(new Form.At(step), series.Shape, series);
    }
}
