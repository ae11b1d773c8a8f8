using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>One layer of a chip: its number of neurons, and the width of the signed weights that lead to them.</summary>
internal sealed record LayerLimits(int Neurons, int WeightBits)
{
    /// <summary>The largest weight. The smallest is one further from zero.</summary>
    public int LargestWeight => (1 << (WeightBits - 1)) - 1;
}

/// <summary>
/// What the passes know of a chip. Its neurons have a hard reset, and leak by shifting the potential right by one of
/// <paramref name="LeakShifts"/>.
/// </summary>
internal sealed record ChipLimits(
    string Name, int Inputs, IReadOnlyList<LayerLimits> Layers, int PotentialBits, IReadOnlyList<int> LeakShifts)
{
    public const string DistillCommand = "snnc distill MODEL --data DATA";

    public int LargestPotential => (1 << (PotentialBits - 1)) - 1;

    public string Topology => string.Join("-", Layers.Select(layer => layer.Neurons).Prepend(Inputs).Select(Numbers.Format));

    /// <summary>The neurons that can feed a layer: the inputs, or the layer before.</summary>
    public int Slots(int layer) => layer == 0 ? Inputs : Layers[layer - 1].Neurons;

    /// <summary>
    /// The error for a network of these widths, whose <paramref name="layer"/> has a <paramref name="need"/> beyond what the chip
    /// <paramref name="has"/>.
    /// </summary>
    public CompileException Refuse(IReadOnlyList<int> widths, string layer, string need, string has)
    {
        IReadOnlyList<int> nearest = Nearest(widths);
        string remedy = nearest[^1] < widths[^1]
            ? "train one on fewer classes, or describe a larger chip with --chip"
            : $"train one, or distil this model into one with '{DistillCommand}'";
        string fitting = string.Join("-", nearest.Select(Numbers.Format));
        return Catalog.DoesNotFit.With(layer, need, $"{Name} {has} ({Topology})", fitting, remedy).ToException();
    }

    /// <summary>The widths nearest to <paramref name="widths"/> (inputs first) that fit, with a slot to spare before each layer.</summary>
    private IReadOnlyList<int> Nearest(IReadOnlyList<int> widths) =>
    [
        .. widths.Take(Math.Min(widths.Count - 1, Layers.Count)).Select((width, layer) => Math.Min(width, Math.Max(1, Slots(layer) - 1))),
        Math.Min(widths[^1], Layers[^1].Neurons),
    ];
}
