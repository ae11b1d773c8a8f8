namespace SnnCompiler.IR;

/// <summary>The operations that only move elements. Every result starts as zeros.</summary>
internal static class MoveOps
{
    public static void Accumulate(Frame x, Frame result)
    {
        for (int i = 0; i < result.Shape.Size; i++)
            result[i] += x[i];
    }

    public static void Concat(IEnumerable<Frame> parts, Frame result)
    {
        foreach (Frame part in parts)
        {
            Accumulate(part, result with { Shape = part.Shape });
            result = result with { Offset = result.Offset + part.Shape.Size };
        }
    }

    public static void Slice(int start, Frame x, Frame result) =>
        Accumulate(x with { Offset = x.Offset + (start * x.Shape.Positions) }, result);

    public static void Transpose(IReadOnlyList<int> axes, Frame x, Frame result)
    {
        int[] strides = [.. axes.Select(axis => x.Shape.Skip(axis + 1).Aggregate(1, (product, length) => product * length))];
        for (int i = 0; i < result.Shape.Size; i++)
        {
            int source = 0;
            for (int axis = axes.Count - 1, rest = i; axis >= 0; rest /= result.Shape[axis--])
                source += rest % result.Shape[axis] * strides[axis];
            result[i] = x[source];
        }
    }
}
