using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Writes one layer's elementwise terms as expressions.</summary>
internal sealed class TermWriter(Coefficients coefficients)
{
    // A term that is used twice is written twice, so an expression can be far larger than its terms.
    private const int MaxSize = 10_000;

    private readonly Dictionary<Form, Expr> constants = [];
    private int size;

    /// <param name="term">What to write.</param>
    /// <param name="variableOf">The variable that holds a term, if one does.</param>
    public Expr Write(Term term, Func<Term, string?> variableOf) => Write(term, variableOf, depth: 1).Simplify();

    private Expr Write(Term term, Func<Term, string?> variableOf, int depth)
    {
        Limits.Check("the size of a layer's expressions", ++size, 1, MaxSize);
        Limits.CheckExpressionDepth(depth);
        if (term.Values is { } values)
            return constants.GetValueOrDefault(term.Form)
                ?? (constants[term.Form] = coefficients.Of($"c{Numbers.Format(constants.Count + 1)}", values));
        if (variableOf(term) is { } variable)
            return Expr.Var(variable);

        // A choice on the spike has no gradient, but the same blend has.
        Expr[] x = [.. term.Operands.Select(operand => Write(operand, variableOf, depth + 1))];
        return term.Form is Form.Select && x[0] is Expr.Variable(NeuronModel.Spike)
            ? (x[2] * (1 - x[0])) + (x[0] * x[1])
            : Term.Apply(term.Form, x);
    }
}
