using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Makes terms, each formula once, and simplifies them in the ways that keep every bit of the result.</summary>
internal sealed class TermPool
{
    private const int MaxTerms = 1 << 21;

    private readonly Dictionary<(Form, Shape, string), Term> terms = [];
    private readonly Dictionary<string, Op.Transpose> transposes = [];

    public int Count { get; private set; }

    public Term Scalar(float value) => Constant([value], new Shape(1));

    public Term Constant(float[] values, Shape shape) =>
        Make(new Form.Constant(values.All(values[0].Equals) ? [values[0]] : values), shape);

    public Term State(Shape shape, Term initial) => new(Count++, new Form.State(), shape, []) { Initial = initial };

    public Term Binary(BinaryOp op, Term a, Term b) => Elementwise(new Form.Binary(op), a, b);

    public Term Layer(Op op, Shape takes, Shape gives, params IReadOnlyList<Term> operands)
    {
        // A list of axes compares by reference, so equal ones must be one object.
        if (op is Op.Transpose transpose && Dims.Format(transpose.Axes) is var axes && !transposes.TryAdd(axes, transpose))
            op = transposes[axes];
        return Make(new Form.Layer(op, takes), gives, operands);
    }

    /// <summary>The term for an expression whose variables stand for terms.</summary>
    public Term Of(Expr expr, Func<string, Term> valueOf) => expr switch
    {
        Expr.Constant constant => Scalar(constant.Value),
        Expr.Variable variable => valueOf(variable.Name),
        _ => Elementwise(
            expr switch { Expr.Unary e => new Form.Unary(e.Op), Expr.Binary e => new Form.Binary(e.Op), _ => new Form.Select() },
            [.. expr.Children().Select(child => Of(child, valueOf))]),
    };

    /// <summary>The same operation on other operands.</summary>
    public Term With(Term term, IEnumerable<Term> operands) =>
        term.Operands.Count == 0 ? term
        : term.IsElementwise ? Elementwise(term.Form, [.. operands])
        : Make(term.Form, term.Shape, [.. operands]);

    /// <summary>Rebuilds a term's work of one step, with each term replaced for which <paramref name="replace"/> is not null.</summary>
    public Term Substitute(Term root, Func<Term, Term?> replace)
    {
        var done = new Dictionary<Term, Term>();
        Term Visit(Term term)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return done.GetValueOrDefault(term) ?? (done[term] = replace(term) ?? With(term, term.Operands.Select(Visit)));
        }

        return Visit(root);
    }

    public Term Make(Form form, Shape shape, params IReadOnlyList<Term> operands)
    {
        (Form, Shape, string) key = (form, shape, string.Join(' ', operands.Select(operand => operand.Id)));
        Limits.Check("the number of operations over all steps", Count, 0, MaxTerms);
        return terms.GetValueOrDefault(key) ?? (terms[key] = new Term(Count++, form, shape, operands));
    }

    private Term Elementwise(Form form, params IReadOnlyList<Term> x)
    {
        Shape shape = (x.FirstOrDefault(operand => !operand.IsFixed) ?? x.MaxBy(operand => operand.Shape.Size)!).Shape;
        if (x.All(operand => operand.Values is not null))
        {
            float Element(int i) =>
                Term.Apply(form, [.. x.Select(operand => (Expr)operand.Values![i % operand.Values.Length])]).Evaluate(_ => 0);
            return Constant([.. Enumerable.Range(0, x.Max(operand => operand.Values!.Length)).Select(Element)], shape);
        }

        // With gradual underflow, a - b > 0 is a > b.
        if (form is Form.Binary(BinaryOp.Greater or BinaryOp.AtLeast)
            && x is [{ Form: Form.Binary(BinaryOp.Subtract) } difference, { Values: [0] }])
            return Elementwise(form, difference.Operands);

        // A constant as wide as the layer may be a folded initial state, whose place in the formula matters; a scalar is not.
        Expr[] symbols =
            [.. x.Select((operand, k) => operand is { Values: [var value], Shape.Size: 1 } ? value : Expr.Var(Numbers.Format(k)))];
        return Term.Apply(form, symbols).Simplify() switch
        {
            Expr.Constant constant => Scalar(constant.Value),
            Expr.Variable kept => x[Array.IndexOf(symbols, kept)],
            _ => Make(form, shape, x),
        };
    }
}
