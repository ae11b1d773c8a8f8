using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>One step of a neuron in single-assignment form, where each new value of a state has a name of its own.</summary>
internal sealed class NeuronStep
{
    private readonly HashSet<string> taken;

    public NeuronStep(NeuronModel model)
    {
        Inputs = [NeuronModel.Current, .. model.Parameters];
        taken = [NeuronModel.Spike, .. Inputs, .. model.States];
        Dictionary<string, Expr> latest = model.States.ToDictionary(state => state, Expr.Var);
        List<Assignment> steps = [];
        Expr Now(Expr expr) => expr.Substitute(variable => latest.TryGetValue(variable, out Expr? value) ? value : null);
        Expr Let(string variable, Expr value)
        {
            steps.Add(new Assignment(variable, Now(value)));
            return Expr.Var(variable);
        }

        Expr Named(string hint, Expr value) => value is Expr.Variable or Expr.Constant ? Now(value) : Let(Fresh(hint), value);
        void Assign(IEnumerable<Assignment> assignments)
        {
            foreach (Assignment assignment in assignments)
                latest[assignment.Variable] = Let(Fresh(assignment.Variable), assignment.Value);
        }

        Assign(model.Update);
        if (model.Fire is { } fire)
        {
            Fire = fire with { Potential = Named("potential", fire.Potential), Threshold = Named("threshold", fire.Threshold) };
            steps.Add(new Assignment(NeuronModel.Spike, Fire.Condition));
        }

        Output = Named("output", model.Output);
        StepsBeforeReset = steps.Count;
        Assign(model.Reset);
        Forward = new Recurrence(steps, [.. model.States.Select(state => new Assignment(state, latest[state]))]);
    }

    /// <summary>The variables of the layer's operands.</summary>
    public IReadOnlyList<string> Inputs { get; }

    public Recurrence Forward { get; }

    public int StepsBeforeReset { get; }

    public Firing? Fire { get; }

    public Expr Output { get; }

    /// <summary>Reserves a variable's name.</summary>
    public string Fresh(string hint)
    {
        string name = hint;
        for (int suffix = 1; !taken.Add(name); suffix++)
            name = hint + Numbers.Format(suffix);
        return name;
    }
}
