using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What an axis of a tensor runs over. Libraries merge time and batch to pass all steps through a layer at once.</summary>
internal enum Role
{
    Feature,
    Batch,
    Time,
    TimeThenBatch,
    BatchThenTime,
}

/// <summary>
/// A tensor that depends on the input. Its term is the value of one sample at one step: the elements along the feature axes.
/// </summary>
internal sealed record Traced(Term Term, IReadOnlyList<int> Dims, IReadOnlyList<Role> Roles) : OnnxValue(Dims)
{
    public bool RunsOverTime => Roles.Any(role => role is not (Role.Feature or Role.Batch));

    /// <summary>The shape for one sample and step, with the same number of axes.</summary>
    public int[] SampleDims => Sample(Dims, Roles);

    public static int[] Sample(IReadOnlyList<int> dims, IReadOnlyList<Role> roles) =>
        [.. dims.Zip(roles, (length, role) => role == Role.Feature ? length : 1)];

    /// <summary>The shape that the IR would give the features.</summary>
    public static Shape ShapeOf(IReadOnlyList<int> dims, IReadOnlyList<Role> roles) =>
        new(dims.Where((_, axis) => roles[axis] == Role.Feature)
            .SkipWhile((length, axis) => length == 1 && axis == 0 && !roles.Contains(Role.Batch)).DefaultIfEmpty(1));

    public Traced Without(int axis) =>
        new(Term, [.. Dims.Where((_, other) => other != axis)], [.. Roles.Where((_, other) => other != axis)]);

    public Traced WithNew(int axis, int length, Role role) =>
        new(Term, [.. Dims.Take(axis), length, .. Dims.Skip(axis)], [.. Roles.Take(axis), role, .. Roles.Skip(axis)]);

    public Traced With(int axis, int length, Role role) => Without(axis).WithNew(axis, length, role);
}

/// <summary>The number of the step, inside a loop.</summary>
internal sealed record StepNumber(IReadOnlyList<int> Dims) : OnnxValue(Dims);

/// <summary>An ONNX sequence, or a buffer that is being filled step by step, where null is a place still empty.</summary>
internal sealed record TensorList(IReadOnlyList<OnnxValue?> Items, IReadOnlyList<int> Dims) : OnnxValue(Dims);

/// <summary>An ONNX sequence with one tensor for each step.</summary>
internal sealed record StepList(Traced Item) : OnnxValue([]);
