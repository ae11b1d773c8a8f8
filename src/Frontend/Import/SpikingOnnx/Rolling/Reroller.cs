using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Turns the results of unrolled steps into one term that runs over time. Each term belongs to the first step that needs it. The last
/// step is then the whole network: what it reads of earlier steps is its state, and the first step shows how that state starts.
/// </summary>
internal sealed class Reroller
{
    private readonly TermPool pool;
    private readonly IReadOnlyList<Term> results;
    private readonly Dictionary<Term, int> steps = [];
    private readonly Dictionary<Term, Term> successors = [], states = [];
    private readonly Queue<Term> open = [];

    private Reroller(TermPool pool, IReadOnlyList<Term> results)
    {
        (this.pool, this.results) = (pool, results);
        foreach ((int step, Term result) in results.Index())
        {
            foreach (Term term in result.Reach(term => steps.ContainsKey(term) || term.Form is Form.At ? [] : term.Operands))
                steps.TryAdd(term, step);
        }
    }

    private int Last => results.Count - 1;

    /// <summary>Null if the steps are not alike.</summary>
    public static Term? Roll(TermPool pool, IReadOnlyList<Term> results) => new Reroller(pool, results).Roll();

    private Term? Roll()
    {
        for (int step = Last; step > 0; step--)
        {
            List<(Term Later, Term Earlier)>? pairs = Match(step, step - 1);
            if (pairs is null && step == Last)
                return null;
            foreach ((Term later, Term earlier) in pairs ?? [])
                successors.TryAdd(earlier, later);
        }

        Term rolled = OverTime(results[Last]);
        while (open.TryDequeue(out Term? past))
        {
            if (!successors.TryGetValue(past, out Term? successor))
                return null;
            states[past].Next = OverTime(successor);
        }

        HashSet<Term> solved = [];
        foreach ((Term later, Term first) in Last == 0 ? [] : Match(Last, 0) ?? [])
        {
            if (!later.IsFixed && first.Values is not null)
                Start(OverTime(later), first, solved);
        }

        return rolled;
    }

    private List<(Term, Term)>? Match(int later, int earlier) =>
        new StepMatcher(term => steps[term] < later).Pairs(results[later], results[earlier]);

    private Term OverTime(Term root) => pool.Substitute(root, term =>
        term.IsFixed || successors.GetValueOrDefault(term) == term ? term
        : steps[term] < Last ? StateOf(term)
        : term.Form is Form.At(var step) && step <= Last ? Delayed(term.Operands[0], Last - step)
        : null);

    private Term StateOf(Term past)
    {
        if (states.TryAdd(past, pool.State(past.Shape, pool.Scalar(0))))
            open.Enqueue(past);
        return states[past];
    }

    private Term Delayed(Term term, int count) => Enumerable.Range(0, count).Aggregate(term, (sooner, _) =>
    {
        Term state = pool.State(term.Shape, pool.Scalar(0));
        state.Next = sooner;
        return state;
    });

    /// <summary>
    /// Sets a state's initial value so that a formula of states starts at a value. No neuron has fired yet, so it is linear.
    /// </summary>
    private void Start(Term formula, Term value, HashSet<Term> solved)
    {
        HashSet<Term> parts = formula.Formula();
        Term? unknown = parts.FirstOrDefault(part => part is { IsState: true, Next.IsComparison: false } && !solved.Contains(part));
        if (unknown is null || !parts.All(part => part.IsElementwise || part.IsFixed || part.IsState))
            return;

        Term At(float guess) => pool.Substitute(formula, term => term == unknown ? pool.Scalar(guess) : term.Initial);
        Term missing = pool.Binary(BinaryOp.Subtract, value, At(0));
        Term initial = missing.Values is [0]
            ? missing
            : pool.Binary(BinaryOp.Divide, missing, pool.Binary(BinaryOp.Subtract, At(1), At(0)));
        if (initial.Values!.All(float.IsFinite) && solved.Add(unknown))
            unknown.Initial = initial;
    }
}
