using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;
using static SnnCompiler.Backends.Export.GraphWriter;

namespace SnnCompiler.Backends.Export;

/// <summary>Writes convolutions and pools.</summary>
internal static class WindowWriter
{
    public static string Conv(this GraphWriter graph, IEnumerable<string> inputs, Window window, int groups) =>
        graph.Node("Conv", inputs, [.. Attributes(window), Dilations(window), Attribute("group", groups)]);

    public static string MaxPool(this GraphWriter graph, string x, Window window)
    {
        if (!HasShortPadding(window))
        {
            string pads = graph.Ints(0, 0, window.Y.PadBefore, window.X.PadBefore, 0, 0, window.Y.PadAfter, window.X.PadAfter);
            x = graph.Node("Pad", [x, pads, graph.Scalar(float.MinValue)]);
            window = new Window(window.Y with { PadBefore = 0, PadAfter = 0 }, window.X with { PadBefore = 0, PadAfter = 0 });
        }

        return graph.Node("MaxPool", [x], [.. Attributes(window), Dilations(window)]);
    }

    public static string AvgPool(this GraphWriter graph, string x, Op.AvgPool pool, Shape input, Node node)
    {
        Window window = pool.Window;
        bool isPlain = window is { Y.Dilation: 1, X.Dilation: 1 } && HasShortPadding(window);
        bool isMean = pool.Divisor == 0 || pool.Divisor == window.Taps;
        if (isPlain && (isMean || int.IsPow2(window.Taps)))
        {
            AttributeProto countsPadding = Attribute("count_include_pad", pool.Divisor == 0 ? 0 : 1);
            string mean = graph.Node("AveragePool", [x], [.. Attributes(window), countsPadding]);
            return isMean ? mean : graph.Node("Mul", [mean, graph.Scalar((float)window.Taps / pool.Divisor)]);
        }

        // A mean that is scaled back up would not be a whole number of spikes, so a convolution with ones takes the sum.
        var kernel = new Shape(input.Channels, 1, window.Y.Size, window.X.Size);
        string ones = graph.Weights($"{node.Name}.ones", [.. Enumerable.Repeat(1f, kernel.Size)], kernel);
        string sum = graph.Conv([x, ones], window, input.Channels);
        return pool.Divisor == 1
            ? sum
            : graph.Node("Mul", [sum, graph.Weights($"{node.Name}.shares", pool.Shares(input, node.Shape), node.Shape.Skip(1))]);
    }

    /// <summary>ONNX Runtime refuses a pool whose padding is as long as its window.</summary>
    private static bool HasShortPadding(Window window) =>
        new[] { window.Y, window.X }.All(axis => Math.Max(axis.PadBefore, axis.PadAfter) < axis.Size);

    private static AttributeProto Dilations(Window window) => Attribute("dilations", [window.Y.Dilation, window.X.Dilation]);

    private static AttributeProto[] Attributes(Window window) =>
    [
        Attribute("kernel_shape", [window.Y.Size, window.X.Size]),
        Attribute("strides", [window.Y.Stride, window.X.Stride]),
        Attribute("pads", [window.Y.PadBefore, window.X.PadBefore, window.Y.PadAfter, window.X.PadAfter]),
    ];
}
