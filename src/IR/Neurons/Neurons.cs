using static SnnCompiler.IR.Expr;

namespace SnnCompiler.IR;

/// <summary>The built-in neurons. They are ordinary values: nothing downstream knows them by name.</summary>
internal static class Neurons
{
    private static readonly Expr U = Var("u");
    private static readonly Expr I = Var(NeuronModel.Current);
    private static readonly Expr S = Var(NeuronModel.Spike);

    /// <summary>
    /// A hard reset, and a threshold that drops by <paramref name="alpha"/> for each silent step in a row.
    /// A <paramref name="tau"/> of 1 has no leak, and an <paramref name="alpha"/> of 0 gives the plain LIF or IF neuron.
    /// </summary>
    public static NeuronModel Aft(float tau, float alpha, float threshold = 1)
    {
        string name = tau == 1 ? "if" : "lif";
        Assignment integrate = new("u", ((tau * U) + I).Simplify()), clear = new("u", U * (1 - S));
        if (alpha == 0)
            return new NeuronModel(name, ["u"], [integrate], new Firing(U, threshold), [clear]);

        Expr silent = Var("k");
        return new NeuronModel(
            $"aft_{name}", ["u", "k"], [integrate], new Firing(U, Max(threshold - (alpha * silent), 0)),
            [clear, new("k", StopGradient((silent + 1) * (1 - S)))]);
    }

    /// <summary>Accumulate and fire: a spike subtracts the threshold, so the rate follows the input.</summary>
    public static NeuronModel SoftResetIf(float threshold = 1) =>
        new("soft_if", ["u"], [new("u", U + I)], new Firing(U, threshold), [new("u", (U - (S * threshold)).Simplify())]);

    /// <summary>
    /// Zhu's spike response neuron: an input d steps back adds tauM / (tauM - tauS) * (aM^(d+1) - aS^(d+1)), with a = 1 - 1 / tau.
    /// A spike clears all state.
    /// </summary>
    public static NeuronModel SpikeResponse(float tauM = 5, float tauS = 3, float threshold = 1)
    {
        Expr slow = Var("slow"), fast = Var("fast");
        return new NeuronModel(
            "spike_response", ["slow", "fast"],
            [new("slow", (1 - (1 / tauM)) * (slow + I)), new("fast", (1 - (1 / tauS)) * (fast + I))],
            new Firing(tauM / (tauM - tauS) * (slow - fast), threshold),
            [new("slow", slow * (1 - S)), new("fast", fast * (1 - S))]);
    }
}
