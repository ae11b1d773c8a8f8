namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Moves a neuron's reset from the start of a step to the end of the step before, where the IR has it. The arithmetic stays the same.
/// <code>v = decay * (state(v) * (1 - state(s))) + i  =>  v = decay * state(v * (1 - s)) + i</code>
/// </summary>
internal sealed class ResetTiming(TermPool pool)
{
    public Term Apply(Term root)
    {
        // snnTorch does not keep the spike: it compares the old potential again.
        HashSet<Term> present = root.Reach(term => term.Sources);
        return Move(Move(root, term => term.IsComparison && StatesOf(term) is not null && present.Contains(Advanced(term))), IsReset);
    }

    /// <summary>The states that a term reads, or null if it reads anything of its own step.</summary>
    private static Term[]? StatesOf(Term term) =>
        term.IsElementwise && term.Formula().Where(part => !part.IsElementwise && !part.IsFixed).ToArray() is var leaves
            && leaves.All(leaf => leaf.IsState) ? leaves : null;

    /// <summary>Whether a term is a neuron's old potential, changed only if that neuron fired.</summary>
    private bool IsReset(Term term) =>
        StatesOf(term)?.OrderBy(state => state.Next!.IsComparison).ToArray() is [var potential, { Next.IsComparison: true } spike]
        && spike.Next.Formula().Contains(potential.Next!)
        && pool.Substitute(term, part => part == spike ? pool.Scalar(0) : null) == potential;

    private Term Advanced(Term term) => pool.Substitute(term, part => part.Next);

    /// <summary>Copies the network, with a state in place of each formula of states that <paramref name="moves"/>.</summary>
    private Term Move(Term root, Func<Term, bool> moves)
    {
        var states = new Dictionary<(Term Next, Form Initial), Term>();
        var open = new Queue<(Term State, Term Next)>();
        Term? Held(Term term)
        {
            if (!term.IsState && !moves(term))
                return null;
            Term next = Advanced(term), initial = pool.Substitute(term, part => part.Initial);
            if (states.TryAdd((next, initial.Form), pool.State(term.Shape, initial)))
                open.Enqueue((states[(next, initial.Form)], next));
            return states[(next, initial.Form)];
        }

        Term moved = pool.Substitute(root, Held);
        while (open.TryDequeue(out (Term State, Term Next) held))
            held.State.Next = pool.Substitute(held.Next, Held);
        return moved;
    }
}
