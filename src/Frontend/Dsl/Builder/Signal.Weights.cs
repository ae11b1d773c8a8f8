using System.Runtime.CompilerServices;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler;

// The layers that learn.
public sealed partial class Signal
{
    private static NotationOptions Defaults => Recipes.Default(Rule.MpdEd, isSequence: false).Layers;

    /// <summary>
    /// Connects every element to each of <paramref name="outputs"/> currents.
    /// <paramref name="standardize"/> keeps the weights of each output at a learned mean and deviation.
    /// </summary>
    public Signal Dense(
        int outputs, bool bias = true, bool standardize = false,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Network.Layer("fc", name, file, line, layer =>
            standardize ? Standardized(layer, new Op.Dense(), outputs, bias) : Layers.Dense(layer, Node, outputs, bias));

    /// <summary>
    /// A convolution of [channels, height, width]. Unless they are given, the stride and the dilation are 1, and the padding keeps the
    /// size under an odd kernel. <paramref name="standardize"/> keeps each filter at a learned mean and deviation.
    /// </summary>
    public Signal Conv(
        int channels, Size2D kernel, Size2D? stride = null, Size2D? padding = null, Size2D? dilation = null, int groups = 1,
        bool bias = false, bool standardize = false,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        Size2D gaps = dilation ?? 1;
        Window window = WindowOf(kernel, stride ?? 1, padding ?? (kernel.Height / 2 * gaps.Height, kernel.Width / 2 * gaps.Width), gaps);
        return Network.Layer("conv", name, file, line, layer => standardize
            ? Standardized(layer, new Op.Conv(window, groups), channels, bias)
            : Layers.Conv(layer, Node, channels, window, groups, bias));
    }

    /// <summary>
    /// Normalises each channel over time, batch and position. The <paramref name="scale"/> and <paramref name="shift"/> are starting
    /// values, and <paramref name="rate"/> scales their learning rate. Unless they are given, all three are those of the notation,
    /// which keep a layer from falling silent.
    /// </summary>
    public Signal BatchNorm(
        float? scale = null, float? shift = null, float? rate = null, float epsilon = 1e-5f, float momentum = 0.1f,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Network.Layer("bn", name, file, line, layer => Layers.BatchNorm(
            layer, Node, new Op.BatchNorm(epsilon, momentum),
            scale ?? Defaults.NormScale, shift ?? Defaults.ShiftFor(Channels), rate ?? Defaults.NormRate));

    private Node Standardized(string layer, Op.Linear op, int outputs, bool bias) =>
        Layers.Standardized(layer, op, Node, outputs, Defaults.NormScale, bias ? Defaults.ShiftFor(outputs) : null, Defaults.NormRate);
}
