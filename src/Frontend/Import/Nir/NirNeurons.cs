using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Turns the differential equations of one NIR neuron node into a step of forward Euler.</summary>
internal sealed class NirNeurons(NirNode node, Shape shape, Coefficients coefficients, double dt, Action<Diagnostic> report)
{
    private static readonly Expr V = Expr.Var("v"), Synapse = Expr.Var("syn");
    private static readonly Expr I = Expr.Var(NeuronModel.Current), S = Expr.Var(NeuronModel.Spike);

    public static IReadOnlyList<string> Types { get; } = ["Threshold", "I", "LI", "IF", "LIF", "CubaLI", "CubaLIF"];

    public static IReadOnlyList<string> TimeConstants { get; } = ["tau", "tau_mem", "tau_syn"];

    public NeuronModel Model()
    {
        string name = node.Type.ToLowerInvariant();
        if (node.Type == "Threshold")
            return new NeuronModel(name, [], [], new Firing(I, Number("threshold", Field("threshold")), Strict: true), []);

        Assignment[] update = node.Type switch
        {
            "I" or "IF" => [new("v", V + (Number("gain", Field("r").Select(r => r * dt)) * I))],
            "LI" or "LIF" => [new("v", Membrane("tau", I))],
            _ => [new("syn", Filter()), new("v", Membrane("tau_mem", Synapse))],
        };
        update = update.Transform(Simplifier.Simplify);
        var integrator = new NeuronModel(name, [.. update.Select(step => step.Variable)], update, null, []);
        return !node.Type.EndsWith("IF", StringComparison.Ordinal) ? integrator with { Output = V } : integrator with
        {
            Fire = new Firing(V, Number("threshold", Field("v_threshold")), Strict: true),
            Reset = [new("v", ((V * (1 - S)) + (S * Number("reset", Field("v_reset", 0)))).Simplify())],
        };
    }

    // tau dv/dt = (v_leak - v) + r i
    private Expr Membrane(string tau, Expr current)
    {
        double[] share = Share(tau);
        return (Number("decay", share.Select(part => 1 - part)) * V)
            + (Number("gain", share.Zip(Field("r"), (part, r) => part * r)) * current)
            + Number("drift", share.Zip(Field("v_leak", 0), (part, rest) => part * rest));
    }

    // tau_syn d(syn)/dt = -syn + w_in i
    private Expr Filter()
    {
        double[] share = Share("tau_syn");
        return (Number("syn_decay", share.Select(part => 1 - part)) * Synapse)
            + (Number("syn_gain", share.Zip(Field("w_in", 1), (part, weight) => part * weight)) * I);
    }

    /// <summary>The part of each time constant that one step takes.</summary>
    private double[] Share(string field)
    {
        double[] tau = Field(field);
        if (tau.Contains(0))
            throw node.Malformed($"has a {field} of zero");
        if (tau.Min() < 0.999 * dt)
        {
            string fault = FormattableString.Invariant($"has a shorter {field} of {tau.Min():g4} s, which forward Euler cannot follow");
            report(Catalog.CoarseTimeStep.With(node.Name, dt, fault));
        }

        return Array.ConvertAll(tau, value => dt / value);
    }

    private double[] Field(string name, double? otherwise = null) => node.Elements(name, shape, otherwise);

    private Expr Number(string name, IEnumerable<double> values) => coefficients.Of(name, [.. values.Select(value => (float)value)]);
}
