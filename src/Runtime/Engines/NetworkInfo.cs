using System.ComponentModel;

namespace SnnCompiler.Runtime;

/// <summary>How a network takes a sample.</summary>
public enum InputKind
{
    /// <summary>One tensor, applied at every step.</summary>
    Static,

    /// <summary>One tensor for each step.</summary>
    Sequence,

    /// <summary>One tensor of zeros and ones for each step.</summary>
    Spikes,
}

/// <summary>What an engine knows of its network. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NetworkInfo(
    int timeSteps, InputKind input, int[] inputShape, bool outputSpikes, ProbeInfo[] probes, ProbeInfo[] layers, ParameterInfo[] parameters)
{
    internal int TimeSteps => timeSteps;

    internal InputKind Input => input;

    internal IReadOnlyList<int> InputShape => inputShape;

    internal int InputSize { get; } = ProbeInfo.SizeOf(inputShape);

    internal bool OutputSpikes => outputSpikes;

    /// <summary>What can be read after a run. The first is the output; where it spikes, the second is its input current.</summary>
    internal IReadOnlyList<ProbeInfo> Probes => probes;

    internal ProbeInfo Output => probes[0];

    /// <summary>The spiking layers, in the order of <see cref="Engine.SpikeCounts"/>.</summary>
    internal IReadOnlyList<ProbeInfo> Layers => layers;

    internal IReadOnlyList<ParameterInfo> Parameters => parameters;
}

/// <summary>The name of a value, and its shape at one step. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ProbeInfo(string name, int[] shape)
{
    internal string Name => name;

    internal IReadOnlyList<int> Shape => shape;

    internal int Size { get; } = SizeOf(shape);

    internal static int SizeOf(int[] shape) => shape.Aggregate(1, (size, length) => checked(size * length));
}

/// <summary>
/// A parameter: its values start within <paramref name="spread"/> of <paramref name="centre"/>, and <paramref name="rate"/> scales its
/// learning rate. <paramref name="updatesItself"/> says that its gradient kernel can also run the optimiser. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ParameterInfo(string name, int[] shape, float centre, float spread, float rate, Layout layout, bool updatesItself)
{
    internal string Name => name;

    internal IReadOnlyList<int> Shape => shape;

    internal int Size { get; } = ProbeInfo.SizeOf(shape);

    internal float Centre => centre;

    internal float Spread => spread;

    internal float Rate => rate;

    internal bool IsTrainable => rate != 0;

    /// <summary>Weight decay applies to weights, and not to biases or a norm's scale and shift.</summary>
    internal bool Decays => shape.Length > 1;

    internal Layout Layout => layout;

    internal bool UpdatesItself => updatesItself;
}
