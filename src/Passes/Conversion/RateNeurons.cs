using SnnCompiler.IR;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.Passes;

/// <summary>Neurons whose mean output over time approaches a function of their mean current.</summary>
internal static class RateNeurons
{
    private static readonly Expr I = Var(NeuronModel.Current), S = Var(NeuronModel.Spike), U = Var("u");
    private static readonly Expr Sum = Var("sum"), Steps = Var("steps"), Given = Var("given");

    /// <summary>
    /// Integrate and fire, for a ReLU. Firing at half of what a spike takes away is the same as starting half charged: the count is then
    /// rounded to the nearest, and not down.
    /// </summary>
    public static NeuronModel Rectifier { get; } = Neurons.SoftResetIf() with { Name = "rate_if", Fire = new Firing(U, 0.5f) };

    /// <summary>Gives the sum of its current so far.</summary>
    public static NeuronModel Integrator { get; } = new("integrator", ["u"], [new("u", U + I)], null, []) { Output = U };

    /// <summary>
    /// Fires whenever its count falls behind the rate that the activation asks for. The last two parameters are the range.
    /// </summary>
    public static NeuronModel Tracker(Op.Map activation)
    {
        NeuronModel model = Owing(activation, value => (value - Var("low")) / Var("span"), S);
        return model with { Name = "rate_tracker", Fire = new Firing(U, 0.5f), Parameters = [.. model.Parameters, "low", "span"] };
    }

    /// <summary>Does not spike: its mean output is exactly the activation of its mean current.</summary>
    public static NeuronModel Readout(Op.Map activation) => Owing(activation, value => value, U) with { Output = U };

    /// <summary>A neuron whose potential is what its output still owes.</summary>
    private static NeuronModel Owing(Op.Map activation, Func<Expr, Expr> rate, Expr output)
    {
        Expr value = activation.Body.Substitute(name => name == activation.Variables[0] ? Sum / Steps : Var($"p_{name}"));
        Assignment[] update = [new("sum", Sum + I), new("steps", StopGradient(Steps + 1)), new("u", (Steps * rate(value)) - Given)];
        return new NeuronModel("rate_readout", ["sum", "steps", "given", "u"], update, null, [new("given", Given + output)])
        {
            Parameters = [.. activation.Variables.Skip(1).Select(name => $"p_{name}")],
        };
    }
}
