namespace SnnCompiler.IR;

/// <summary>What a node computes. This file has the operations that front ends use; each comment lists the operands.</summary>
internal abstract partial record Op
{
    /// <summary>The network's one input: constant for a static sample, varying for a sequence.</summary>
    public sealed record Input(TensorType Type) : Op;

    /// <summary>A tensor that all samples share. <paramref name="Rate"/> scales its learning rate, and 0 freezes it.</summary>
    public sealed record Parameter(Shape Shape, Initializer Initializer, float Rate = 1) : Op;

    /// <summary>Neurons that fire at every step.</summary>
    public sealed record Pacemaker(Shape Shape) : Op;

    /// <summary>(x): a constant value, at every step.</summary>
    public sealed record Repeat : Op;

    /// <summary>(x, weight, bias?): a weighted sum.</summary>
    public abstract record Linear : Op;

    /// <summary>x is [in] and weight [out, in].</summary>
    public sealed record Dense : Linear;

    /// <summary>x is [in, h, w] and weight [out, in / groups, kernel h, kernel w].</summary>
    public sealed record Conv(Window Window, int Groups = 1) : Linear;

    /// <summary>(weight, gain, offset): for each output channel, gain * (w - mean) / sqrt(variance + epsilon) + offset.</summary>
    public sealed record Standardize(float Epsilon = 1e-5f) : Op;

    /// <summary>(x, scale, shift, running mean, running variance): in training, statistics are over time, batch and position.</summary>
    public sealed record BatchNorm(float Epsilon = 1e-5f, float Momentum = 0.1f) : Op;

    /// <summary>(x): x is [channels, h, w].</summary>
    public abstract record Pool(Window Window) : Op;

    /// <summary>Padding never wins, and the gradient goes to the first maximum in row-major order.</summary>
    public sealed record MaxPool(Window Window) : Pool(Window);

    /// <summary>
    /// The window's sum over <paramref name="Divisor"/>; 0 divides by the number of elements that are not padding.
    /// A divisor of 1 is sum pooling, and with a 1 x 1 window it pads with zeros.
    /// </summary>
    public sealed record AvgPool(Window Window, int Divisor) : Pool(Window);

    /// <summary>(x): the same elements in row-major order.</summary>
    public sealed record Reshape(Shape Shape) : Op;

    /// <summary>(x): axis i of the result is axis <c>Axes[i]</c> of x.</summary>
    public sealed record Transpose(IReadOnlyList<int> Axes) : Op;

    /// <summary>(x...): joined along the channels.</summary>
    public sealed record Concat : Op;

    /// <summary>(x): a range of channels.</summary>
    public sealed record Slice(int Start, int Count) : Op;

    /// <summary>(x...): the sum of values of one shape.</summary>
    public sealed record Add : Op;

    /// <summary>
    /// (x...): an expression of each element, where operand i is the variable <c>Variables[i]</c>.
    /// A shared operand may also be [channels] or [1].
    /// </summary>
    public sealed record Map(IReadOnlyList<string> Variables, Expr Body) : Op;

    /// <summary>(x): in training, zeroes elements of a sample for all its steps, and scales up the rest.</summary>
    public sealed record Dropout(float Rate) : Op;

    /// <summary>(x): x one step earlier, and zero at first. x may be defined later, which closes a cycle.</summary>
    public sealed record Delay(Shape Shape) : Op;

    /// <summary>
    /// (current, one shared value for each of the model's parameters, broadcast as in <see cref="Map"/>): these get no gradient.
    /// </summary>
    public sealed record Neuron(NeuronModel Model) : Op;
}
