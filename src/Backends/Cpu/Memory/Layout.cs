using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// How one copy of a value lies in memory: <paramref name="Pixels"/> runs of <paramref name="Channels"/> elements, each padded with
/// zeros to whole vectors, <paramref name="Pitch"/> apart. Its row-major index splits into <paramref name="Axes"/>, each with a stride.
/// </summary>
internal sealed record Layout(int Channels, int Pixels, int Pitch, IReadOnlyList<int> Axes, IReadOnlyList<long> Strides)
{
    /// <summary>The floats in a cache line, and in the widest vector.</summary>
    public const int Line = 16;

    /// <summary>The channels with their padding.</summary>
    public int Width => Pad(Channels);

    public int Length => Pixels * Pitch;

    /// <summary>Whether padding is not all that holds no element, as in the weights of a grouped convolution.</summary>
    public bool HasHoles => Axes.Aggregate(1L, (size, axis) => size * axis) != (long)Channels * Pixels;

    /// <summary>Whether the elements lie in row-major order with no gaps.</summary>
    public bool IsPlain => Pixels == 1;

    public static int Pad(int count) => (count + Line - 1) / Line * Line;

    /// <summary>A distance between rows that does not send them all to the same few cache sets.</summary>
    public static int Skew(int width) => width % (8 * Line) == 0 ? width + Line : width;

    /// <summary>Channels last.</summary>
    public static Layout Of(Shape shape) =>
        Checked(shape.Channels, shape.Positions, Pad(shape.Channels), [shape.Channels, shape.Positions], [1, Pad(shape.Channels)]);

    /// <summary>A row of outputs for each place in the input, padding included.</summary>
    public static Layout OfDenseWeight(int outputs, Layout input)
    {
        int pitch = Skew(Pad(outputs));
        return Checked(outputs, input.Length, pitch, [outputs, .. input.Axes], [1, .. input.Strides.Select(stride => stride * pitch)]);
    }

    /// <summary>A row of outputs for each input channel and tap. Groups are the blocks on the diagonal of a full matrix.</summary>
    public static Layout OfConvWeight(Shape weight, int groups)
    {
        int pitch = Skew(Pad(weight.Channels)), outputs = weight.Channels / groups;
        long[] strides = [outputs + ((long)weight.Positions * pitch), 1, pitch];
        return Checked(weight.Channels, (long)weight.Positions * groups, pitch, [groups, outputs, weight.Positions], strides);
    }

    public bool Matches(Layout other) =>
        Channels == other.Channels && Pixels == other.Pixels && Pitch == other.Pitch && Strides.SequenceEqual(other.Strides);

    public string ToCode() => $"new Layout({Length}, {Code.List(Axes)}, {Code.List(Strides)})";

    private static Layout Checked(int channels, long pixels, int pitch, int[] axes, long[] strides)
    {
        Limits.Check("the size of a tensor with its padding", pixels * pitch, 1, Limits.ElementsOverTime);
        int[] kept = [.. Enumerable.Range(0, axes.Length).Where(axis => axes[axis] > 1).DefaultIfEmpty(0)];
        return new(channels, (int)pixels, pitch, [.. kept.Select(axis => axes[axis])], [.. kept.Select(axis => strides[axis])]);
    }
}
