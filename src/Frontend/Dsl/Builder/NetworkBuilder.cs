using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>
/// Describes a network: take an <see cref="Input(int[])"/>, pass that <see cref="Signal"/> through layers, and name the
/// <see cref="Output"/>. A layer that does not fit throws a <see cref="CompileException"/> with its name and the line that added it.
/// </summary>
/// <example>
/// <code>
/// var net = new NetworkBuilder(timeSteps: 5);
/// NetworkDefinition perceptron = net.Output(net.Input(784).Dense(512).Fire().Dense(10));
/// </code>
/// </example>
public sealed class NetworkBuilder
{
    private bool hasInput;

    /// <summary>Starts a network that runs for <paramref name="timeSteps"/> steps on each sample.</summary>
    public NetworkBuilder(int timeSteps, string name = "network")
    {
        Limits.CheckTimeSteps(timeSteps);
        Layers = new GraphBuilder(name, timeSteps);
    }

    internal GraphBuilder Layers { get; }

    /// <summary>The network's one input, for static samples of this shape, channels first.</summary>
    public Signal Input(params int[] shape) => Input(SampleKind.Static, shape);

    /// <summary>The network's one input, with this shape at each step, channels first.</summary>
    public Signal Input(SampleKind kind, params int[] shape)
    {
        if (hasInput)
            throw Catalog.BadGraph.With("the network must have exactly one input").ToException();
        hasInput = true;
        (Kind elements, Extent extent) = kind.InIR();
        return new Signal(this, Layers.Input(new TensorType(new Shape(shape), elements, extent)));
    }

    /// <summary>
    /// A tensor that all samples share, for <see cref="Signal.Combine"/>. Its values start within <paramref name="spread"/> of
    /// <paramref name="value"/>. <paramref name="rate"/> scales its learning rate, and 0 freezes it. To learn, it must have one
    /// value for each channel of the signal that it is combined with.
    /// </summary>
    public Signal Parameter(
        int[] shape, float value = 0, float spread = 0, float rate = 1,
        string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Layer("parameter", name, file, line, layer => Layers.Parameter(layer, new Shape(shape), new Initializer(value, spread), rate));

    /// <summary>Neurons that fire at every step.</summary>
    public Signal Pacemaker(int[] shape, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        Layer("pacemaker", name, file, line, layer => Layers.Add(layer, new Op.Pacemaker(new Shape(shape))));

    /// <summary>
    /// A signal that depends on its own past: <paramref name="body"/> is given what it gave one step earlier, which is zero at first.
    /// </summary>
    /// <example><c>net.Cycle([64], previous => (x.Dense(64) + previous.Dense(64)).Fire())</c></example>
    public Signal Cycle(
        int[] shape, Func<Signal, Signal> body, string? name = null, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        Signal previous = Layer("cycle", name, file, line, layer => Layers.Open(layer, new Op.Delay(new Shape(shape))));
        Signal result = body(previous);
        return At(file, line, () =>
        {
            Layers.Connect(NodeOf(previous), NodeOf(result));
            return result;
        });
    }

    /// <summary>
    /// Ends the network. The elements of <paramref name="scores"/> are its classes, and layers that do not lead to it are dropped.
    /// </summary>
    public NetworkDefinition Output(Signal scores, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        At(file, line, () => new NetworkDefinition(Layers.Build(NodeOf(scores))));

    internal Node NodeOf(Signal signal) => signal.Network == this ? signal.Node : throw Catalog.ForeignSignal.With().ToException();

    internal Signal Layer(string kind, string? name, string? file, int line, Func<string, Node> add) =>
        At(file, line, () => new Signal(this, add(name ?? Layers.NextName(kind))));

    /// <summary>Runs a step of building, and blames its faults on a line of the user's.</summary>
    internal static T At<T>(string? file, int line, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (CompileException fault) when (file is { Length: > 0 })
        {
            throw new CompileException([.. fault.Diagnostics.Select(diagnostic => diagnostic.At(new Place(file, line)))]);
        }
    }
}
