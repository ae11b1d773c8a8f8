namespace SnnCompiler.IR;

/// <summary>A neuron fires when its potential reaches the threshold or, if <paramref name="Strict"/>, passes it.</summary>
internal sealed record Firing(Expr Potential, Expr Threshold, bool Strict = false)
{
    public Expr Condition => Strict ? Potential > Threshold : Potential >= Threshold;
}

/// <summary>
/// A neuron as data. All states start at zero. Each step runs the assignments of <paramref name="Update"/> in order, sets
/// <see cref="Spike"/> from <paramref name="Fire"/>, gives <see cref="Output"/>, and then runs <paramref name="Reset"/> in order.
/// The reset runs whether or not the neuron fired, so it is written in terms of the spike.
/// </summary>
internal sealed record NeuronModel(
    string Name, IReadOnlyList<string> States, IReadOnlyList<Assignment> Update, Firing? Fire, IReadOnlyList<Assignment> Reset)
{
    /// <summary>The variable that holds the input current.</summary>
    public const string Current = "i";

    /// <summary>The variable that is 1 in a step with a spike, else 0.</summary>
    public const string Spike = "s";

    /// <summary>Variables whose values the layer supplies, for each neuron or channel.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    /// <summary>What the layer gives: its spikes, unless it is a readout such as a leaky integrator.</summary>
    public Expr Output { get; init; } = Expr.Var(Spike);

    public bool EmitsSpikes => Output is Expr.Variable { Name: Spike };
}
