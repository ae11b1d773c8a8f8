using SnnCompiler.IR;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.Passes;

/// <summary>
/// A chip's arithmetic as expressions, in which the chip's 1 is <paramref name="Unit"/>. That is a power of two, so floats hold every sum
/// exactly. Gradients pass straight through the rounding. <paramref name="LargestPotential"/> is null where no potential can reach it.
/// </summary>
internal sealed record Grid(float Unit, int LargestWeight, int BiasNeurons, int? LargestPotential)
{
    /// <summary>The grid of whole numbers for one layer of a chip.</summary>
    public static Grid Of(ChipLimits chip, int layer, int biasNeurons, float leak, int steps)
    {
        int largest = chip.Layers[layer].LargestWeight;
        bool saturates = chip.Slots(layer) * (largest + 1.0) * Math.Min(steps, 1 / (1.0 - leak)) > chip.LargestPotential;
        return new(1, largest, biasNeurons, saturates ? chip.LargestPotential : null);
    }

    /// <summary>
    /// The grid for a backward graph in units of <paramref name="unit"/>. STD-ED is defined for a plain sum, so it does not see saturation.
    /// </summary>
    public Grid ForLearning(float unit, Rule rule) =>
        this with { Unit = unit, LargestPotential = rule == Rule.StdEd ? null : LargestPotential };

    /// <summary>The nearest value that this many weights can add up to.</summary>
    public Expr Weight(Expr weight, int neurons) =>
        StraightThrough(Saturate(Round(weight / Unit), LargestWeight, neurons) * Unit, weight).Simplify();

    public NeuronModel Neuron(NeuronTraits traits)
    {
        Expr u = Var("u");
        Expr leaked = traits.Leak == 1 ? u : StraightThrough(Floor(u * (traits.Leak / Unit)) * Unit, u * traits.Leak);
        List<Assignment> update = [new("u", (leaked + Var(NeuronModel.Current)).Simplify())];
        if (LargestPotential is int largest)
            update.Add(new("u", StraightThrough(Saturate(u, largest, Unit), u)));
        return traits.ToModel() with { Update = update };
    }

    private static Expr Saturate(Expr value, int largest, float factor) => Max(Min(value, largest * factor), (-largest - 1) * factor);

    // The value of one with the gradient of the other. Unlike smooth + stop(exact - smooth), this loses no bit.
    private static Expr StraightThrough(Expr exact, Expr smooth) => StopGradient(exact) + (smooth - StopGradient(smooth));
}
