using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

// Pools, reductions and padding, which are all windows in the IR.
internal sealed partial class Translator
{
    private static Rule[] PoolRules =>
    [
        On("MaxPool", (t, call) => t.MaxPool(call), takesCoded: true),
        On("AveragePool", (t, call) => t.AveragePool(call)),
        On("GlobalMaxPool", (t, call) => t.GlobalPool(call, window => new Op.MaxPool(window))),
        On("GlobalAveragePool", (t, call) => t.GlobalPool(call, Mean)),
        On("ReduceMax", (t, call) => t.Reduce(call, ShapeRules.Reduction(call), window => new Op.MaxPool(window))),
        On("ReduceMean", (t, call) => t.Reduce(call, ShapeRules.Reduction(call), Mean)),
        On("ReduceSum", (t, call) => t.Reduce(call, ShapeRules.Reduction(call), window => new Op.AvgPool(window, 1))),
        On("Pad", (t, call) => t.Pad(call)),
    ];

    private static Op.AvgPool Mean(Window window) => new(window, window.HasPadding ? 0 : window.Taps);

    private static (View X, Shape Image, Window Declared, Window Full) PoolWindow(Call call)
    {
        View x = Data(call);
        Shape image = Windows.ImageOf(call, x);
        Window declared = Windows.Of(call.Node, x, call.Node.Ints("kernel_shape") ?? []);
        return (x, image, declared, call.Node.Int("ceil_mode", 0) == 1 ? Windows.RoundedUp(declared, image) : declared);
    }

    private View MaxPool(Call call)
    {
        (View x, Shape image, _, Window window) = PoolWindow(call);
        return Windows.Result(x, Pool(new Op.MaxPool(window), Materialize(x, image))) with { Coding = x.Coding };
    }

    private View AveragePool(Call call)
    {
        (View x, Shape image, Window declared, Window window) = PoolWindow(call);
        Node input = Materialize(x, image);
        if (call.Node.Int("count_include_pad", 0) == 0 || !declared.HasPadding)
            return Windows.Result(x, Pool(Mean(window), input));
        if (window == declared)
            return Windows.Result(x, Pool(new Op.AvgPool(window, window.Taps), input));

        // The declared padding counts towards the mean, and what rounding up adds does not.
        return Windows.Result(x, Pool(Mean(Windows.Padded(window, declared, times: -1)), ZeroPad(input, declared)));
    }

    private View GlobalPool(Call call, Func<Window, Op.Pool> pool)
    {
        IReadOnlyList<int> dims = call[0].Dims;
        int[] axes = [.. Enumerable.Range(0, dims.Count).Skip(2)], result = [.. dims.Select((length, axis) => axis < 2 ? length : 1)];
        return Reduce(call, (axes, result), pool);
    }

    private View Reduce(Call call, (int[] Axes, int[] Dims) reduction, Func<Window, Op.Pool> pool)
    {
        View x = Data(call);
        RequireWithinSample(call, reduction.Axes);
        int[] reduced = [.. reduction.Axes.Order()], lengths = Dims.Pick(x.Dims, reduced);
        if (Dims.Size(lengths) == 1)
            return x with { Dims = reduction.Dims };
        View last = Transpose(call, x, [.. Enumerable.Range(0, x.Rank).Except(reduced), .. reduced]);
        var image = new Shape(x.Node.Shape.Size / Dims.Size(lengths), Dims.Size(lengths[..^1]), lengths[^1]);
        return View.Of(Pool(pool(Window.Covering(image)), Materialize(last, image)), reduction.Dims);
    }

    private View Pad(Call call)
    {
        View x = Data(call);
        int[] pads = call.Ints("pads", 1) ?? [];
        List<int> axes = [.. call.Optional(3)?.ToInts().Select(axis => call.Node.Axis(axis, x.Rank)) ?? Enumerable.Range(0, x.Rank)];
        call.Node.Require(pads.Length == 2 * axes.Count, $"has {pads.Length} pads for {axes.Count} axes");
        WindowAxis Along(int axis) =>
            axes.IndexOf(axis) is >= 0 and int i ? new(1, PadBefore: pads[i], PadAfter: pads[axes.Count + i]) : new(1);

        int[] padded = [.. Enumerable.Range(0, x.Rank).Where(axis => Along(axis) != new WindowAxis(1))];
        if (padded.Length == 0)
            return x;
        if (call.Node.Text("mode", "constant") != "constant" || call.Number("value", 2, 0) != 0 || pads.Any(pad => pad < 0)
            || padded.Length > 2)
            throw call.Unsupported($"unless it adds zeros along one or two axes", "Pad the height and the width with zeros");
        RequireWithinSample(call, padded);

        int[] order = [.. Enumerable.Range(0, x.Rank).Except(padded), .. padded], lengths = Dims.Padded(Dims.Pick(x.Dims, padded), 2);
        View last = Transpose(call, x, order);
        var window = new Window(padded.Length == 2 ? Along(padded[0]) : new(1), Along(padded[^1]));
        Node result = ZeroPad(Materialize(last, new Shape([x.Node.Shape.Size / Dims.Size(lengths), .. lengths])), window);
        return Transpose(
            call, View.Of(result, [.. last.Dims.SkipLast(padded.Length), .. result.Shape.TakeLast(padded.Length)]), Dims.Inverse(order));
    }

    private Node ZeroPad(Node image, Window window) =>
        builder.Add(builder.NextName("pad"), new Op.AvgPool(Windows.Padding(window), 1), image);

    private Node Pool(Op.Pool op, Node image) => builder.Add(builder.NextName("pool"), op, image);
}
