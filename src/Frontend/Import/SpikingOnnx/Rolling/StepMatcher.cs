using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Pairs the terms of one step with those that play the same part in an earlier step. The earlier step may be simpler: where the
/// exporter folded its initial state, it has a constant or nothing at all.
/// </summary>
/// <param name="isPast">Whether a term was computed before the later step.</param>
internal sealed class StepMatcher(Func<Term, bool> isPast)
{
    private readonly Dictionary<(Term, Term), (Term Later, Term Earlier)[]?> aligned = [];
    private readonly Dictionary<Term, bool> readsOnlyPast = [];

    /// <summary>The pairs under two results, outermost first. Null if the steps differ.</summary>
    public List<(Term Later, Term Earlier)>? Pairs(Term later, Term earlier)
    {
        if (Align(later, earlier) is null)
            return null;
        List<(Term Later, Term Earlier)> pairs = [(later, earlier)];
        HashSet<(Term, Term)> seen = [];
        for (int i = 0; i < pairs.Count; i++)
            pairs.AddRange(aligned[pairs[i]]!.Where(pair => seen.Add(pair)));
        return pairs;
    }

    /// <summary>The pairs of operands that make two terms alike, or null if there are none.</summary>
    private (Term, Term)[]? Align(Term later, Term earlier)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!aligned.TryGetValue((later, earlier), out (Term, Term)[]? operands))
            aligned[(later, earlier)] = operands = Candidates(later, earlier)
                .FirstOrDefault(pairs => pairs.All(pair => Align(pair.Item1, pair.Item2) is not null));
        return operands;
    }

    private IEnumerable<(Term, Term)[]> Candidates(Term later, Term earlier)
    {
        bool isSame = later.IsFixed ? later.Form == earlier.Form
            : later.Form is Form.At && !isPast(later) ? earlier.Form is Form.At && later.Operands[0] == earlier.Operands[0]
            : isPast(later) || (earlier.Values is not null && ReadsOnlyPast(later));
        if (isSame)
            yield return [];
        if (later.Form == earlier.Form && later.Operands.Count > 0 && later.Operands.Count == earlier.Operands.Count)
        {
            yield return [.. later.Operands.Zip(earlier.Operands)];
            if (later.Form is Form.Binary(BinaryOp.Add or BinaryOp.Multiply))
                yield return [.. later.Operands.Zip(earlier.Operands.Reverse())];
        }

        if (later.Form is Form.Binary(BinaryOp.Add or BinaryOp.Subtract or BinaryOp.Multiply))
        {
            foreach (int dropped in Enumerable.Range(0, 2).Where(k => !later.Operands[k].IsFixed && ReadsOnlyPast(later.Operands[k])))
                yield return [(later.Operands[1 - dropped], earlier)];
        }
    }

    private bool ReadsOnlyPast(Term term)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!readsOnlyPast.TryGetValue(term, out bool result))
            readsOnlyPast[term] = result = term.IsFixed || isPast(term)
                || (term.Form is not (Form.At or Form.Input) && term.Operands.All(ReadsOnlyPast));
        return result;
    }
}
