using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>The part of an axis that a Slice keeps.</summary>
internal readonly record struct AxisRange(int Start, int Count, int Step = 1);

/// <summary>What the operators that only move elements do to a shape. Constants and computed tensors share these rules.</summary>
internal static class ShapeRules
{
    /// <summary>The operators that keep every element in its place, and that <see cref="Reshaped"/> takes.</summary>
    public static IReadOnlyList<string> Reshapes { get; } = ["Identity", "Dropout", "Reshape", "Flatten", "Squeeze", "Unsqueeze"];

    public static int[] Reshaped(Call call)
    {
        (NodeProto node, IReadOnlyList<int> dims) = (call.Node, call[0].Dims);
        switch (node.OpType)
        {
            case "Reshape":
                return Reshape(call, call.Ints("shape", 1) ?? throw node.Malformed($"has no shape"));
            case "Flatten":
                int split = node.Int("axis", 1) == dims.Count ? dims.Count : node.Axis(node.Int("axis", 1), dims.Count);
                return [Dims.Size(dims.Take(split)), Dims.Size(dims.Skip(split))];
            case "Squeeze":
                int[]? dropped = call.Ints("axes", 1)?.Select(axis => node.Axis(axis, dims.Count)).ToArray();
                node.Require(dropped?.All(axis => dims[axis] == 1) ?? true, $"drops an axis of {Dims.Format(dims)} that is longer than 1");
                return [.. dims.Where((length, axis) => !dropped?.Contains(axis) ?? length != 1)];
            case "Unsqueeze":
                int[] added = call.Ints("axes", 1) ?? throw node.Malformed($"has no axes");
                List<int> result = [.. dims];
                foreach (int axis in DistinctAxes(node, added, dims.Count + added.Length).Order())
                    result.Insert(axis, 1);
                return call.Sized(result);
            default:
                return [.. dims];
        }
    }

    public static int[] Permutation(Call call)
    {
        int rank = call[0].Rank;
        int[] axes = call.Node.Ints("perm") ?? [.. Enumerable.Range(0, rank).Reverse()];
        call.Node.Require(axes.Length == rank, $"permutes {axes.Length} axes of a tensor with {rank}");
        return DistinctAxes(call.Node, axes, rank);
    }

    /// <summary>What a Slice keeps of each axis.</summary>
    public static AxisRange[] Slice(Call call)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        int[] starts = call.Ints("starts", 1) ?? [], ends = call.Ints("ends", 2) ?? [];
        int[] axes = DistinctAxes(call.Node, call.Ints("axes", 3) ?? [.. Enumerable.Range(0, starts.Length)], dims.Count);
        int[] steps = call.Optional(4)?.ToInts() ?? [.. starts.Select(_ => 1)];
        call.Node.Require(
            new[] { ends, axes, steps }.All(list => list.Length == starts.Length), $"has starts, ends, axes and steps of unequal lengths");
        call.Node.Require(!steps.Contains(0), $"has a step of 0");

        AxisRange[] ranges = Whole(dims);
        foreach ((int i, int axis) in axes.Index().Where(entry => dims[entry.Item] > 0))
        {
            int length = dims[axis], back = steps[i] < 0 ? 1 : 0;
            int start = Math.Clamp(starts[i] < 0 ? starts[i] + length : starts[i], 0, length - back);
            int end = Math.Clamp(ends[i] < 0 ? ends[i] + length : ends[i], -back, length - back);
            ranges[axis] = new AxisRange(start, (int)Math.Max(0, Math.Ceiling((double)(end - start) / steps[i])), steps[i]);
        }

        return ranges;
    }

    /// <summary>What each result of a Split keeps of each axis.</summary>
    public static IEnumerable<AxisRange[]> Split(Call call)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        int axis = call.Node.Axis(call.Node.Int("axis", 0), dims.Count), parts = Math.Max(1, call.Node.Output.Count);
        int even = (dims[axis] + parts - 1) / parts;
        int[] lengths = call.Ints("split", 1)
            ?? [.. Enumerable.Range(0, parts).Select(part => Math.Clamp(dims[axis] - (part * even), 0, even))];
        bool fits = lengths.Length == parts && lengths.All(length => length >= 0) && lengths.Sum(length => (long)length) == dims[axis];
        call.Node.Require(fits, $"cannot split {dims[axis]} elements into {Dims.Format(lengths)}");
        int start = 0;
        foreach (int length in lengths)
        {
            AxisRange[] ranges = Whole(dims);
            ranges[axis] = new AxisRange(start, length);
            start += length;
            yield return ranges;
        }
    }

    /// <summary>The axis and the result of a Concat.</summary>
    public static (int Axis, int[] Dims) Concat(Call call)
    {
        int axis = call.Node.Axis(call.Node.Int("axis", 1), call[0].Rank);
        foreach (OnnxValue part in call.All)
        {
            bool fits = Dims.With(part.Dims, axis, 0).SequenceEqual(Dims.With(call[0].Dims, axis, 0));
            call.Node.Require(fits, $"cannot join {Dims.Format(call[0].Dims)} and {Dims.Format(part.Dims)}");
        }

        return (axis, call.Sized(Dims.With(call[0].Dims, axis, int.CreateSaturating(call.All.Sum(part => (long)part.Dims[axis])))));
    }

    /// <summary>The axes that a reduction removes, and its result.</summary>
    public static (int[] Axes, int[] Dims) Reduction(Call call)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        int[] axes = call.Ints("axes", 1) is { Length: > 0 } given ? DistinctAxes(call.Node, given, dims.Count)
            : call.Node.Int("noop_with_empty_axes", 0) == 1 ? []
            : [.. Enumerable.Range(0, dims.Count)];
        bool keeps = call.Node.Int("keepdims", 1) == 1;
        int[] kept = [.. dims.Select((length, axis) => axes.Contains(axis) ? 1 : length)];
        return (axes, keeps ? kept : [.. dims.Where((_, axis) => !axes.Contains(axis))]);
    }

    /// <summary>The inputs of an elementwise operator. Before opset 7, an attribute said where the second one lines up.</summary>
    public static IReadOnlyList<OnnxValue> Aligned(Call call)
    {
        if (call.Node.Int("broadcast", 0) == 0 || call.Node.Find("axis") is null)
            return call.All;
        int trailing = call[0].Rank - call.Node.Axis(call.Node.Int("axis", 0), call[0].Rank) - call[1].Rank;
        return [call[0], call[1] with { Dims = [.. call[1].Dims, .. Enumerable.Repeat(1, Math.Max(0, trailing))] }];
    }

    private static AxisRange[] Whole(IReadOnlyList<int> dims) => [.. dims.Select(length => new AxisRange(0, length))];

    private static int[] DistinctAxes(NodeProto node, int[] axes, int rank)
    {
        int[] result = [.. axes.Select(axis => node.Axis(axis, rank))];
        node.Require(result.Distinct().Count() == result.Length, $"names an axis twice in {Dims.Format(axes)}");
        return result;
    }

    private static int[] Reshape(Call call, int[] asked)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        bool copiesZeros = call.Node.Int("allowzero", 0) == 0;
        int[] result = [.. asked.Select((length, axis) => length == 0 && copiesZeros ? dims.ElementAtOrDefault(axis) : length)];
        if (Array.IndexOf(result, -1) is >= 0 and int free && Dims.SizeWithin(Dims.With(result, free, 1), int.MaxValue) is > 0 and int rest)
            result[free] = Dims.Size(dims) / rest;
        call.Node.Require(
            Dims.SizeWithin(result, int.MaxValue) == Dims.Size(dims), $"cannot reshape {Dims.Format(dims)} to {Dims.Format(asked)}");
        return result;
    }
}
