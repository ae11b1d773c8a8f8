using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Reads how a convolution or a pool slides. A 1-D signal is an image of one row.</summary>
internal static class Windows
{
    public static Shape ImageOf(Call call, View x)
    {
        if (x.Rank > 4)
            throw call.Unsupported($"in {x.Rank - 2} dimensions", "Use 1-D or 2-D layers, with the depth as channels");
        call.Node.Require(x.Rank > 2, $"needs an input of [batch, channels, length] or more, but gets {Dims.Format(x.Dims)}");
        if (x.Dims[0] != x.Batch)
            throw call.Unsupported($"on several images for each sample", "Export the network for one image at a time");
        return new Shape([x.Dims[1], .. Dims.Padded([.. x.Dims.Skip(2)], 2)]);
    }

    /// <summary>The view of an image that was computed from <paramref name="x"/>.</summary>
    public static View Result(View x, Node image) => View.Of(image, [x.Batch, image.Shape[0], .. image.Shape.TakeLast(x.Rank - 2)]);

    public static Window Of(NodeProto node, View x, IReadOnlyList<int> kernel)
    {
        int rank = x.Rank - 2;
        int[] Checked(string what, IReadOnlyList<int>? given, int count, int least)
        {
            int[] values = [.. given ?? Enumerable.Repeat(least, count)];
            bool fits = values.Length == count && values.All(value => value >= least && value <= Limits.WindowExtent);
            node.Require(fits, $"has the {what} {Dims.Format(values)}, but needs {count} values from {least} to {Limits.WindowExtent}");
            return values;
        }

        int[] sizes = Checked("kernel", kernel, rank, 1), strides = Checked("strides", node.Ints("strides"), rank, 1);
        int[] dilations = Checked("dilations", node.Ints("dilations"), rank, 1), pads = Checked("pads", node.Ints("pads"), 2 * rank, 0);
        WindowAxis Along(int i) =>
            AutoPadded(node, new WindowAxis(sizes[i], strides[i], pads[i], pads[rank + i], dilations[i]), x.Dims[i + 2]);
        return rank == 1 ? new Window(new WindowAxis(1), Along(0)) : new Window(Along(0), Along(1));
    }

    /// <summary>Pads the end so that a last, partial window counts, as long as it starts inside the input.</summary>
    public static Window RoundedUp(Window window, Shape image) => new(RoundedUp(window.Y, image[1]), RoundedUp(window.X, image[2]));

    /// <summary>A window that copies its input, with the padding of <paramref name="window"/>.</summary>
    public static Window Padding(Window window) => Padded(Window.Square(1), window);

    public static Window Padded(Window window, Window by, int times = 1) =>
        new(Padded(window.Y, by.Y, times), Padded(window.X, by.X, times));

    private static WindowAxis Padded(WindowAxis axis, WindowAxis by, int times) =>
        axis with { PadBefore = axis.PadBefore + (times * by.PadBefore), PadAfter = axis.PadAfter + (times * by.PadAfter) };

    private static WindowAxis RoundedUp(WindowAxis axis, int length)
    {
        long start = (long)axis.OutputLength(length) * axis.Stride, reach = start + axis.Span - axis.PadBefore - length;
        bool isPartial = reach - axis.PadAfter < axis.Stride && start < length + axis.PadBefore;
        return isPartial ? axis with { PadAfter = int.CreateSaturating(reach) } : axis;
    }

    private static WindowAxis AutoPadded(NodeProto node, WindowAxis axis, int length)
    {
        int total = int.CreateSaturating(Math.Max(0, ((length - 1) / axis.Stride * axis.Stride) + axis.Span - length));
        return node.Text("auto_pad", "") switch
        {
            "" or "NOTSET" => axis,
            "VALID" => axis with { PadBefore = 0, PadAfter = 0 },
            "SAME_UPPER" => axis with { PadBefore = total / 2, PadAfter = total - (total / 2) },
            "SAME_LOWER" => axis with { PadBefore = total - (total / 2), PadAfter = total / 2 },
            string other => throw node.Malformed($"has the unknown padding '{other}'"),
        };
    }
}
