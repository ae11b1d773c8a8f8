using SnnCompiler.IR;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.Passes;

/// <summary>
/// Derives the backward sweep of a neuron under a learning rule, from its expressions alone. Each scan takes the layer's operands, the
/// gradient of its output and, for an output layer, the gradient of a silent label; it gives the gradient of the input current.
/// </summary>
internal sealed class NeuronAdjoint
{
    private static readonly Expr S = Var(NeuronModel.Spike);

    private readonly string layer;
    private readonly NeuronStep step;
    private readonly List<string> variables;
    private readonly string gradient;
    private readonly Expr g, silent = 0;

    public NeuronAdjoint(Node layer, LearningOptions options, int steps, bool hasSilentLabel = false)
    {
        NeuronModel model = ((Op.Neuron)layer.Op).Model;
        (this.layer, step) = (layer.Name, new NeuronStep(model));
        g = Var(gradient = step.Fresh("g"));
        variables = [.. step.Inputs, gradient];
        if (hasSilentLabel)
        {
            variables.Add(step.Fresh("silent"));
            silent = Var(variables[^1]);
        }

        // A neuron that is not read through its spikes has no spike times, so the timing rules treat it as MPD-ED does.
        Rule rule = model.EmitsSpikes || options.Rule == Rule.Stbp ? options.Rule : Rule.MpdEd;
        Expr slope = step.Fire is { } fire ? options.Surrogate.At(fire.Potential - fire.Threshold) : 0;
        ForInputs = rule switch
        {
            Rule.Stbp => ReverseMode(step.Forward, dS => dS * slope, options.DetachReset),
            Rule.MpdEd => ReverseMode(step.Forward, dS => S * (dS * slope), options.DetachReset),
            Rule.StdEd => SpikeTiming(steps),
            _ => ResponseForInputs(1 - (1 / options.ResponseTau)),
        };
        ForParameters = rule == Rule.SpikeResponse ? ResponseForParameters() : ForInputs;
    }

    /// <summary>The gradient that goes on to the spikes before the layer.</summary>
    public Op.Scan ForInputs { get; }

    /// <summary>The gradient for the layer's own parameters: the same scan, except under the spike response rule.</summary>
    public Op.Scan ForParameters { get; }

    /// <summary>Whether the gradient of the output counts only in steps with a spike.</summary>
    public bool ReadsOnlyAtSpikes => !ReadsWhileSilent(ForInputs) && !ReadsWhileSilent(ForParameters);

    private bool ReadsWhileSilent(Op.Scan scan) => scan.Reverse.States.Select(state => state.Value).Append(scan.Result)
        .Any(expr => scan.Reverse.Steps.Inline(expr).Substitute(NeuronModel.Spike, 0).Simplify().Variables().Contains(gradient));

    /// <summary>
    /// Reverse mode over the step, where <paramref name="cross"/> turns a spike's gradient into that of potential - threshold.
    /// </summary>
    private Op.Scan ReverseMode(Recurrence forward, Func<Expr, Expr> cross, bool detachReset)
    {
        var adjoints = new Dictionary<string, Expr>();
        Expr AdjointOf(string variable) => adjoints.TryGetValue(variable, out Expr? sum) ? sum : 0;
        void Send(Expr expr, Expr d)
        {
            foreach (string variable in expr.Variables())
                adjoints[variable] = (AdjointOf(variable) + expr.Adjoint(variable, d)).Simplify();
        }

        List<Assignment> steps = [];
        Expr Let(string hint, Expr value)
        {
            if ((value = value.Simplify()) is Variable or Constant)
                return value;
            steps.Add(new Assignment(step.Fresh(hint), value));
            return Var(steps[^1].Variable);
        }

        IReadOnlyList<Assignment> states = step.Forward.States, assignments = step.Forward.Steps;
        string[] carried = [.. states.Select(state => step.Fresh($"d_{state.Variable}"))];
        for (int i = 0; i < states.Count; i++)
            Send(states[i].Value, Var(carried[i]));
        Send(step.Output, g);
        for (int i = assignments.Count - 1; i >= 0; i--)
        {
            (string variable, Expr value) = assignments[i];
            Expr d = Let($"d_{variable}", AdjointOf(variable));
            if (variable == NeuronModel.Spike)
                Send(step.Fire!.Potential - step.Fire.Threshold, Let("d_excess", cross(d) + silent));
            else
                Send(detachReset && i >= step.StepsBeforeReset ? value.Substitute(NeuronModel.Spike, StopGradient(S)) : value, d);
        }

        Assignment[] next = [.. states.Select((state, i) => new Assignment(carried[i], AdjointOf(state.Variable)))];
        return Scan(forward, new Recurrence(steps, next), AdjointOf(NeuronModel.Current));
    }

    /// <summary>
    /// STD-ED: every current since the last spike shares the next spike's gradient, over the potential that they added up to.
    /// </summary>
    private Op.Scan SpikeTiming(int steps)
    {
        Firing fire = step.Fire!;
        Expr potential = step.Forward.Steps.Inline(fire.Potential);
        bool Integrates(Assignment state) => potential.Derivative(state.Variable) is Constant(1)
            && AfterStep(state, spike: 1) is Constant(0) && AfterStep(state, spike: 0) == potential.Simplify();
        if (potential.Derivative(NeuronModel.Current) is not Constant(1) || !step.Forward.States.Any(Integrates))
        {
            const string Need = "a potential that adds up its input with no leak, and is cleared by a spike";
            throw Catalog.RuleDoesNotApply.With("std-ed", layer, Need).ToException();
        }

        IEnumerable<string> parameters = step.Inputs.Skip(1);
        Expr restingThreshold = step.Forward.Steps.Inline(fire.Threshold).Substitute(name => parameters.Contains(name) ? null : (Expr)0);
        return UntilNextSpike(step.Forward, g / Max(fire.Potential, restingThreshold / steps), 1);
    }

    /// <summary>The next value of a state, given the step's spike.</summary>
    private Expr AfterStep(Assignment state, float spike) => step.Forward.Steps
        .Select(assignment => assignment.Variable == NeuronModel.Spike ? assignment with { Value = spike } : assignment)
        .Inline(state.Value).WithoutStopGradient().Simplify();

    private Op.Scan ResponseForParameters()
    {
        Expr potential = step.Fire!.Potential;
        string last = step.Fresh("last");
        Recurrence forward = step.Forward with { States = [.. step.Forward.States, new Assignment(last, potential * (1 - S))] };
        return ReverseMode(forward, dS => S * (dS * Min(Max(1 / (potential - Var(last)), 0), 4)), detachReset: true);
    }

    private Op.Scan ResponseForInputs(float decay)
    {
        string before = step.Fresh("q"), now = step.Fresh("q");
        var forward = new Recurrence(
            [.. step.Forward.Steps, new Assignment(now, decay * (Var(before) + Var(NeuronModel.Current)))],
            [.. step.Forward.States, new Assignment(before, Var(now) * (1 - S))]);
        return UntilNextSpike(forward, If(Var(now) > 0, g / Var(now), 0), decay);
    }

    /// <summary>
    /// Hands <paramref name="atSpike"/> back over the steps that led up to each spike, times <paramref name="decay"/> for each.
    /// </summary>
    private Op.Scan UntilNextSpike(Recurrence forward, Expr atSpike, float decay)
    {
        string later = step.Fresh("d_later"), now = step.Fresh("d");
        Expr d = ((decay * If(S, atSpike, Var(later))) + silent).Simplify();
        return Scan(forward, new Recurrence([new Assignment(now, d)], [new Assignment(later, Var(now))]), Var(now));
    }

    private Op.Scan Scan(Recurrence forward, Recurrence reverse, Expr result) =>
        Sweeps.Prune(new Op.Scan(variables, forward, reverse, result));
}
