using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler;

// The layers that slide a window without weights over [channels, height, width].
public sealed partial class Signal
{
    /// <summary>The largest element of each window. Unless a stride is given, windows lie side by side.</summary>
    public Signal MaxPool(
        Size2D size, Size2D? stride = null, Size2D padding = default,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("pool", name, file, line, () => new Op.MaxPool(WindowOf(size, stride ?? size, padding, 1)));

    /// <summary>
    /// The sum of each window over <paramref name="divisor"/>, which is the window's size unless it is given.
    /// Unless a stride is given, windows lie side by side.
    /// </summary>
    public Signal AveragePool(
        Size2D size, Size2D? stride = null, Size2D padding = default, int? divisor = null,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("pool", name, file, line, () =>
            new Op.AvgPool(WindowOf(size, stride ?? size, padding, 1), divisor ?? (size.Height * size.Width)));

    /// <summary>The mean of each channel.</summary>
    public Signal GlobalAveragePool(string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        AveragePool(Node.Shape is [_, int height, int width] ? (height, width) : (1, 1), stride: 1, name: name, file: file, line: line);

    /// <summary>Surrounds each channel with zeros.</summary>
    public Signal Pad(
        int top, int left, int bottom, int right,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("pad", name, file, line, () =>
            new Op.AvgPool(new Window(new WindowAxis(1, 1, top, bottom), new WindowAxis(1, 1, left, right)), Divisor: 1));

    private static Window WindowOf(Size2D size, Size2D stride, Size2D padding, Size2D dilation) => new(
        new WindowAxis(size.Height, stride.Height, padding.Height, padding.Height, dilation.Height),
        new WindowAxis(size.Width, stride.Width, padding.Width, padding.Width, dilation.Width));
}
