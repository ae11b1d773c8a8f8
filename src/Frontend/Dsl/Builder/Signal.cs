using System.Diagnostics;
using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>
/// What flows between layers: a tensor for each sample and step. Each method adds a layer and gives its result, and using a signal twice
/// makes a branch. Layers are named by kind and number (<c>conv1</c>, <c>fc2</c>) unless they are given a <c>name</c>.
/// Leave <c>file</c> and <c>line</c> to the C# compiler.
/// </summary>
public sealed partial class Signal
{
    internal Signal(NetworkBuilder network, Node node) => (Network, Node) = (network, node);

    /// <summary>The length of the first axis.</summary>
    public int Channels => Node.Shape.Channels;

    internal NetworkBuilder Network { get; }

    internal Node Node { get; }

    private GraphBuilder Layers => Network.Layers;

    /// <summary>The sum of two signals of one shape, as in a residual block.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Signal operator +(Signal left, Signal right)
    {
        // An operator cannot ask the C# compiler for its caller's line, so a mismatch looks it up in the symbols.
        StackFrame? caller = left.Node.Shape == right.Node.Shape ? null : new StackFrame(1, true);
        return left.Apply("add", null, caller?.GetFileName(), caller?.GetFileLineNumber() ?? 0, () => new Op.Add(), right);
    }

    /// <summary>A layer of neurons whose input current is this signal: by default, <see cref="Neuron.AftLif"/>.</summary>
    public Signal Fire(Neuron? neuron = null, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Network.Layer("neuron", name, file, line, layer => (neuron ?? Neuron.AftLif()).AddTo(Layers, layer, Node));

    /// <summary>This signal one step earlier, and zero at the first step.</summary>
    public Signal Delay(string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("delay", name, file, line, () => new Op.Delay(Node.Shape));

    /// <summary>In training, silences this share of each sample's elements for all its steps, and scales up the rest.</summary>
    public Signal Dropout(float rate, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("dropout", name, file, line, () => new Op.Dropout(rate));

    /// <summary>An expression of each element.</summary>
    public Signal Map(Func<Scalar, Scalar> body, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("map", name, file, line, () => new Op.Map(["a"], body(Scalar.Variable("a")).Expr));

    /// <summary>
    /// An expression of each element and its counterpart in <paramref name="other"/>, which may be a parameter with one value for
    /// each channel, or a frozen one with a single value.
    /// </summary>
    public Signal Combine(
        Signal other, Func<Scalar, Scalar, Scalar> body,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("map", name, file, line, () => new Op.Map(["a", "b"], body(Scalar.Variable("a"), Scalar.Variable("b")).Expr), other);

    /// <summary>This signal's channels, and then those of <paramref name="other"/>.</summary>
    public Signal Concat(Signal other, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("concat", name, file, line, () => new Op.Concat(), other);

    /// <summary>A range of channels.</summary>
    public Signal Slice(int start, int count, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("slice", name, file, line, () => new Op.Slice(start, count));

    /// <summary>The same elements in row-major order, in another shape.</summary>
    public Signal Reshape(int[] shape, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("reshape", name, file, line, () => new Op.Reshape(new Shape(shape)));

    /// <summary>Reorders the axes: axis i of the result is axis <c>axes[i]</c> of this signal.</summary>
    public Signal Transpose(int[] axes, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Apply("transpose", name, file, line, () => new Op.Transpose([.. axes]));

    /// <summary>The name of the layer, and the type of its result.</summary>
    public override string ToString() => $"{Node.Name}: {Node.Type}";

    /// <summary>A parameter that would silently never learn is refused.</summary>
    private static Node Learnable(Node result, Node[] operands)
    {
        var channels = new Shape(result.Shape.Channels);
        bool IsStuck(Node x) => x.Op is Op.Parameter { Rate: not 0 } && x.Shape != channels && x.Type != result.Type;
        if (result.Op is not (Op.Map or Op.Add) || operands.FirstOrDefault(IsStuck) is not { } stuck)
            return result;
        string fault = $"cannot train {stuck.Name} of shape {stuck.Shape}, which needs the shape {channels} to learn, or the rate 0";
        throw Catalog.BadOperands.With(result.Name, fault).ToException();
    }

    private Signal Apply(string kind, string? name, string? file, int line, Func<Op> op, params Signal[] others) =>
        Network.Layer(kind, name, file, line, layer =>
        {
            Node[] operands = [Node, .. others.Select(Network.NodeOf)];
            return Learnable(Layers.Add(layer, op(), operands), operands);
        });
}
