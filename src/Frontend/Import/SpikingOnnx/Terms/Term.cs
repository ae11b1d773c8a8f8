using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What a <see cref="Term"/> computes from its operands.</summary>
internal abstract record Form
{
    public sealed record Input : Form;

    /// <summary>One number for each element, or one for all.</summary>
    public sealed record Constant(float[] Values) : Form
    {
        public bool Equals(Constant? other) => other is not null && Values.AsSpan().SequenceEqual(other.Values);

        public override int GetHashCode() => HashCode.Combine(Values.Length, Values[0], Values[Values.Length / 2], Values[^1]);
    }

    /// <summary>A parameter of a layer. <paramref name="Role"/> ends its name, as "weight" does.</summary>
    public sealed record Weights(string Role, Constant Values, float Rate) : Form;

    /// <summary>An operation that mixes or moves elements, on a first operand of the shape <paramref name="Takes"/>.</summary>
    public sealed record Layer(Op Op, Shape Takes) : Form;

    public sealed record Unary(UnaryOp Op) : Form;

    public sealed record Binary(BinaryOp Op) : Form;

    public sealed record Select : Form;

    /// <summary>The value of <see cref="Term.Next"/> one step earlier, and <see cref="Term.Initial"/> at first.</summary>
    public sealed record State : Form;

    /// <summary>One step of an operand that runs over time.</summary>
    public sealed record At(int Step) : Form;

    /// <summary>The sum or the mean of an operand over time.</summary>
    public sealed record Over(Readout Readout) : Form;
}

/// <summary>
/// A value of one sample, in row-major order, as a formula of the input. Terms come from a <see cref="TermPool"/>, so equal formulas are
/// one object. Only a layer minds its operand's shape: for elementwise work, sizes need only agree.
/// </summary>
internal sealed class Term(int id, Form form, Shape shape, IReadOnlyList<Term> operands)
{
    /// <summary>Greater than that of any operand.</summary>
    public int Id => id;

    public Form Form => form;

    public Shape Shape => shape;

    public IReadOnlyList<Term> Operands => operands;

    /// <summary>For a state. It is set last, since it usually depends on the state itself.</summary>
    public Term? Next { get; set; }

    /// <summary>For a state, a constant.</summary>
    public Term? Initial { get; set; }

    public float[]? Values => (form as Form.Constant)?.Values;

    public bool IsFixed => form is Form.Constant or Form.Weights;

    public bool IsState => form is Form.State;

    public bool IsElementwise => form is Form.Unary or Form.Binary or Form.Select;

    public bool IsComparison => form is Form.Binary(BinaryOp.Greater or BinaryOp.AtLeast);

    /// <summary>The operands and, for a state, what it holds.</summary>
    public IReadOnlyList<Term> Sources => Next is null ? operands : [Next];

    /// <summary>An elementwise term's operation, on expressions for its operands.</summary>
    public static Expr Apply(Form form, IReadOnlyList<Expr> x) => form switch
    {
        Form.Unary unary => new Expr.Unary(unary.Op, x[0]),
        Form.Binary binary => new Expr.Binary(binary.Op, x[0], x[1]),
        _ => Expr.If(x[0], x[1], x[2]),
    };

    /// <summary>This term and all that <paramref name="follow"/> leads to.</summary>
    public HashSet<Term> Reach(Func<Term, IEnumerable<Term>> follow)
    {
        HashSet<Term> reached = [this];
        var pending = new Stack<Term>(reached);
        while (pending.TryPop(out Term? term))
        {
            foreach (Term source in follow(term).Where(reached.Add))
                pending.Push(source);
        }

        return reached;
    }

    /// <summary>The elementwise work of this step that leads to the term, with the terms that it starts from.</summary>
    public HashSet<Term> Formula() => Reach(term => term.IsElementwise ? term.Operands : []);
}
