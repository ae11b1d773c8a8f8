using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Writes a neuron's terms, in which all states change at once, as assignments that run in order. A state takes its new potential in
/// the update and the rest in the reset. A value that is still needed when its variable is overwritten is first kept in another.
/// </summary>
internal sealed class NeuronProgram
{
    private readonly NeuronOutline outline;
    private readonly TermWriter writer;
    private readonly Dictionary<Term, string> names = [];
    private readonly List<string> variables = [];

    // What each variable holds at the point that the program has reached.
    private readonly Dictionary<string, Term> held = [];

    private NeuronProgram(NeuronOutline outline, TermWriter writer)
    {
        (this.outline, this.writer) = (outline, writer);
        foreach ((int k, Term input) in outline.Inputs.Index())
            held[CurrentSum.Variable(k)] = input;
        Term? potential = outline.Spike?.Operands[0] ?? outline.Output;
        foreach (Term state in outline.States)
            held[names[state] = Declare(Updated(state) == potential ? "v" : state.Next == outline.Spike ? "fired" : "w")] = state;
    }

    /// <summary>The neuron, which reads each of its inputs under the name that <see cref="CurrentSum"/> gives it.</summary>
    public static NeuronModel Write(NeuronOutline outline, TermWriter writer) => new NeuronProgram(outline, writer).Write();

    private NeuronModel Write()
    {
        (Term State, Term? Value)[] updates = [.. outline.States.Select(state => (state, Updated(state)))];
        Term[] resets = [.. updates.Where(update => update.Value != update.State.Next).Select(update => update.State)];
        Term[] afterwards = [outline.Output, .. outline.Spike?.Operands ?? [], .. resets.Select(state => state.Next!)];

        List<Assignment> update =
            Assign([.. updates.Where(entry => entry.Value is not null).Select(entry => (names[entry.State], entry.Value!))], afterwards);
        Firing? fire = null;
        if (outline.Spike is { } spike)
        {
            fire = new Firing(Express(spike.Operands[0]), Express(spike.Operands[1]), spike.Form is Form.Binary(BinaryOp.Greater));
            held[NeuronModel.Spike] = spike;
        }

        Expr output = Express(outline.Output);
        List<Assignment> reset = Assign([.. resets.Select(state => (names[state], state.Next!))], []);
        Start(update, reset);
        return new NeuronModel("imported", variables, update, fire, reset) { Output = output };
    }

    /// <summary>
    /// The value that a state has when the neuron fires, if that is a new one: the part of its next value that precedes the spike.
    /// </summary>
    private Term? Updated(Term state)
    {
        HashSet<Term> early = (outline.Spike ?? outline.Output).Formula();
        return state.Next!.Reach(term => term.IsElementwise && !early.Contains(term) ? term.Operands : [])
            .Where(term => term != state && term != outline.Spike && early.Contains(term) && term.Formula().Contains(state))
            .MaxBy(term => term.Id);
    }

    /// <summary>The IR's states start at zero, so any other start is added in the first step.</summary>
    private void Start(List<Assignment> update, List<Assignment> reset)
    {
        Term[] lifted = [.. outline.States.Where(state => state.Initial!.Values is not [0])];
        if (lifted.Length == 0)
            return;
        string started = Declare("started");
        update.InsertRange(0, lifted.Select(state =>
            new Assignment(names[state], Expr.Var(names[state]) + ((1 - Expr.Var(started)) * Express(state.Initial!)))));
        reset.Add(new Assignment(started, 1));
    }

    private List<Assignment> Assign(List<(string Variable, Term Value)> pending, Term[] afterwards)
    {
        List<Assignment> assignments = [];
        pending = [.. pending.OrderBy(entry => entry.Value.Id)];
        while (pending.Count > 0)
        {
            int next = pending.FindIndex(entry =>
                pending.Select(other => other.Value).Concat(afterwards).All(term => Survives(term, entry)));
            (string variable, Term value) = next < 0 ? (Declare($"old_{pending[0].Variable}"), held[pending[0].Variable]) : pending[next];
            assignments.Add(new Assignment(variable, Express(value)));
            held[variable] = value;
            if (next >= 0)
                pending.RemoveAt(next);
        }

        return assignments;
    }

    /// <summary>Whether a term can still be computed after an assignment.</summary>
    private bool Survives(Term term, (string Variable, Term Value) assignment)
    {
        HashSet<Term> known = [assignment.Value, .. held.Where(entry => entry.Key != assignment.Variable).Select(entry => entry.Value)];
        return term.Reach(part => known.Contains(part) ? [] : part.Operands).All(part => !part.IsState || known.Contains(part));
    }

    private Expr Express(Term term) => writer.Write(term, part =>
        part == held.GetValueOrDefault(NeuronModel.Spike) ? NeuronModel.Spike : held.FirstOrDefault(entry => entry.Value == part).Key);

    private string Declare(string hint)
    {
        string name = hint;
        for (int suffix = 2; variables.Contains(name); suffix++)
            name = $"{hint}{Numbers.Format(suffix)}";
        variables.Add(name);
        return name;
    }
}
