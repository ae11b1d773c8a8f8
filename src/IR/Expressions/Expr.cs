namespace SnnCompiler.IR;

internal enum UnaryOp
{
    Negate,
    Abs,
    Exp,
    Log,
    Sqrt,
    Tanh,
    Floor,

    /// <summary>To the nearest whole number, and ties to the even one.</summary>
    Round,
    StopGradient,
}

internal enum BinaryOp
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Greater,
    AtLeast,
    Equal,
}

/// <summary>A scalar expression in single precision. A comparison gives 0 or 1.</summary>
internal abstract record Expr
{
    public static implicit operator Expr(float value) => new Constant(value);

    public static Expr operator -(Expr a) => new Unary(UnaryOp.Negate, a);

    public static Expr operator +(Expr a, Expr b) => new Binary(BinaryOp.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => new Binary(BinaryOp.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => new Binary(BinaryOp.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => new Binary(BinaryOp.Divide, a, b);

    public static Expr operator >(Expr a, Expr b) => new Binary(BinaryOp.Greater, a, b);

    public static Expr operator <(Expr a, Expr b) => b > a;

    public static Expr operator >=(Expr a, Expr b) => new Binary(BinaryOp.AtLeast, a, b);

    public static Expr operator <=(Expr a, Expr b) => b >= a;

    public static Expr Var(string name) => new Variable(name);

    public static Expr Min(Expr a, Expr b) => new Binary(BinaryOp.Min, a, b);

    public static Expr Max(Expr a, Expr b) => new Binary(BinaryOp.Max, a, b);

    public static Expr Equal(Expr a, Expr b) => new Binary(BinaryOp.Equal, a, b);

    public static Expr Abs(Expr a) => new Unary(UnaryOp.Abs, a);

    public static Expr Exp(Expr a) => new Unary(UnaryOp.Exp, a);

    public static Expr Log(Expr a) => new Unary(UnaryOp.Log, a);

    public static Expr Sqrt(Expr a) => new Unary(UnaryOp.Sqrt, a);

    public static Expr Tanh(Expr a) => new Unary(UnaryOp.Tanh, a);

    public static Expr Floor(Expr a) => new Unary(UnaryOp.Floor, a);

    public static Expr Round(Expr a) => new Unary(UnaryOp.Round, a);

    public static Expr StopGradient(Expr a) => new Unary(UnaryOp.StopGradient, a);

    public static Expr If(Expr condition, Expr then, Expr otherwise) => new Select(condition, then, otherwise);

    public IReadOnlyList<Expr> Children() => this switch
    {
        Unary e => [e.Operand],
        Binary e => [e.Left, e.Right],
        Select e => [e.Condition, e.Then, e.Otherwise],
        _ => [],
    };

    /// <summary>Rebuilds the expression from the leaves up, passing each part through <paramref name="change"/>.</summary>
    public Expr Transform(Func<Expr, Expr> change) => change(this switch
    {
        Unary e => new Unary(e.Op, e.Operand.Transform(change)),
        Binary e => new Binary(e.Op, e.Left.Transform(change), e.Right.Transform(change)),
        Select e => new Select(e.Condition.Transform(change), e.Then.Transform(change), e.Otherwise.Transform(change)),
        _ => this,
    });

    /// <summary>Replaces each variable for which <paramref name="valueOf"/> is not null.</summary>
    public Expr Substitute(Func<string, Expr?> valueOf) => Transform(e => e is Variable variable ? valueOf(variable.Name) ?? e : e);

    public Expr Substitute(string name, Expr value) => Substitute(variable => variable == name ? value : null);

    public IEnumerable<string> Variables() =>
        this is Variable variable ? [variable.Name] : Children().SelectMany(child => child.Variables()).Distinct();

    public sealed override string ToString() => ExprPrinter.Print(this);

    public sealed record Constant(float Value) : Expr;

    public sealed record Variable(string Name) : Expr;

    public sealed record Unary(UnaryOp Op, Expr Operand) : Expr;

    public sealed record Binary(BinaryOp Op, Expr Left, Expr Right) : Expr
    {
        public bool IsComparison => Op is BinaryOp.Greater or BinaryOp.AtLeast or BinaryOp.Equal;
    }

    /// <summary><paramref name="Then"/> where the condition is not zero.</summary>
    public sealed record Select(Expr Condition, Expr Then, Expr Otherwise) : Expr;
}
