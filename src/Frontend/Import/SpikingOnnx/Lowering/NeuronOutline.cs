using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The terms that make up the neuron behind an output: its states, its spike, and the currents that come from outside.</summary>
internal sealed class NeuronOutline
{
    private readonly Cycles cycles;
    private readonly bool takesSynapses;
    private readonly Dictionary<Term, bool> inside = [];

    /// <param name="output">A spike, or a term on a cycle.</param>
    /// <param name="cycles">The network's cycles.</param>
    /// <param name="takesSynapses">Whether cycles without a spike, which feed this one, count as part of the neuron.</param>
    public NeuronOutline(Term output, Cycles cycles, bool takesSynapses)
    {
        (Output, this.cycles, this.takesSynapses) = (output, cycles, takesSynapses);
        Term[] terms = [.. output.Reach(term => IsInside(term) ? term.Sources : []).OrderBy(term => term.Id)];
        States = [.. terms.Where(term => term.IsState && IsInside(term))];
        Inputs = [.. terms.Where(term => !term.IsFixed && !IsInside(term))];
        Spike = output.IsComparison
            ? output
            : terms.FirstOrDefault(term => term.IsComparison && IsInside(term) && term.Formula().Overlaps(Inputs));

        // A gain or a divisor on the current is part of the neuron's own equation.
        while (Inputs is [{ Form: Form.Binary(BinaryOp.Multiply or BinaryOp.Divide) } scaled] && cycles.Of(scaled) is null
            && scaled.Operands.Any(operand => operand.Values is [_]))
            Inputs = [scaled.Operands.First(operand => !operand.IsFixed)];
    }

    public Term Output { get; }

    public Term? Spike { get; }

    public IReadOnlyList<Term> States { get; }

    public IReadOnlyList<Term> Inputs { get; }

    private bool IsInside(Term term)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (!inside.TryGetValue(term, out bool result))
        {
            inside[term] = result = term == Output || (cycles.Of(term) is { } cycle
                ? cycle.Contains(Output) || (takesSynapses && !cycle.Any(member => member.IsComparison))
                : term.IsState ? term.Next!.IsFixed : term.IsElementwise && !term.IsComparison && term.Operands.Any(IsInside));
        }

        return result;
    }
}
