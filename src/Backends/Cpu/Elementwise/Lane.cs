using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

internal enum Form
{
    Number,

    /// <summary>All ones where the value is 1, as a comparison leaves it.</summary>
    Mask,

    /// <summary>All ones where the value is 0.</summary>
    InvertedMask,
}

/// <summary>The code of a vector. Spikes stay masks for as long as possible, which makes a product with one a single selection.</summary>
internal sealed record Lane(string Text, Form Form = Form.Number)
{
    public static Lane Zero { get; } = new("V.Zero");

    public string AsNumber => Form == Form.Number ? Text : Select("V.One", Zero.Text);

    public string AsMask => Form == Form.Mask ? Text : Form == Form.InvertedMask ? $"~{Text}" : $"~Simd.Equals<float>({Text}, V.Zero)";

    /// <summary>The text without the brackets that keep it whole inside another expression.</summary>
    public static string Bare(string text) => text[0] == '(' ? text[1..^1] : text;

    public static Lane Of(Expr expr, Isa isa, Func<string, Lane> variable)
    {
        Lane[] x = [.. expr.Children().Select(child => Of(child, isa, variable))];
        Lane Call(string function, Form form = Form.Number) =>
            new($"Simd.{function}({string.Join(", ", x.Select(lane => Bare(lane.AsNumber)))})", form);
        Lane Infix(string symbol) => new($"({x[0].AsNumber} {symbol} {x[1].AsNumber})");

        return expr switch
        {
            Expr.Constant(var value) => value == 0 ? Zero : new Lane(value == 1 ? "V.One" : $"Simd.Create({Code.Float(value)})"),
            Expr.Variable(var name) => variable(name),
            Expr.Select => x[0].Pick(isa, x[1].AsNumber, x[2].AsNumber),
            Expr.Unary(UnaryOp.StopGradient, _) => x[0],
            Expr.Unary(UnaryOp.Negate, _) => new Lane($"(-{x[0].AsNumber})"),
            Expr.Unary(UnaryOp.Sqrt, _) => Call(isa.SquareRoot),
            Expr.Unary(UnaryOp.Tanh, _) => new Lane($"(V.One - Simd.Create(2f) / (Simd.Exp({x[0].AsNumber} * 2f) + V.One))"),
            Expr.Unary(var function, _) => Call(function.ToString()),
            Expr.Binary(BinaryOp.Subtract, Expr.Constant(1), _) when x[1].Form != Form.Number =>
                x[1] with { Form = x[1].Form == Form.Mask ? Form.InvertedMask : Form.Mask },
            Expr.Binary(BinaryOp.Multiply, _, _) when x.All(lane => lane.Form != Form.Number) =>
                new Lane($"({x[0].AsMask} & {x[1].AsMask})", Form.Mask),
            Expr.Binary(BinaryOp.Multiply, _, _) when x[0].Form != Form.Number => x[0].Pick(isa, x[1].Text, Zero.Text),
            Expr.Binary(BinaryOp.Multiply, _, _) when x[1].Form != Form.Number => x[1].Pick(isa, x[0].Text, Zero.Text),
            Expr.Binary(var op, _, _) => op switch
            {
                BinaryOp.Add => Infix("+"),
                BinaryOp.Subtract => Infix("-"),
                BinaryOp.Multiply => Infix("*"),
                BinaryOp.Divide => Infix("/"),
                BinaryOp.Min => Call("MinNative"),
                BinaryOp.Max => Call("MaxNative"),
                BinaryOp.Greater => Call("GreaterThan<float>", Form.Mask),
                BinaryOp.AtLeast => Call("GreaterThanOrEqual<float>", Form.Mask),
                _ => Call("Equals<float>", Form.Mask),
            },
            _ => throw new ArgumentOutOfRangeException(nameof(expr)),
        };
    }

    /// <summary>A vector of a value in memory, from <paramref name="offset"/> elements into a copy.</summary>
    public static Lane Load(Value value, string cursor, string offset) =>
        value.IsBits ? new Lane($"Lanes.Spikes({cursor}, {offset})", Form.Mask) : new Lane(Code.Load(cursor, offset));

    public string Store(Value value, string cursor, string offset) =>
        value.IsBits ? $"Lanes.Store({Bare(AsMask)}, {cursor}, {offset});" : Code.Store(Bare(AsNumber), cursor, offset);

    /// <summary>One vector where this one is not zero, and another where it is.</summary>
    public Lane Pick(Isa isa, string then, string otherwise) =>
        Form == Form.InvertedMask ? new Lane(Text, Form.Mask).Pick(isa, otherwise, then)
        : !isa.HasMasks && otherwise == Zero.Text ? new($"({AsMask} & {then})")
        : !isa.HasMasks && then == Zero.Text ? new($"Simd.AndNot({Bare(otherwise)}, {Bare(AsMask)})")
        : new(Select(then, otherwise));

    /// <summary>Zero outside a mask.</summary>
    public Lane Within(Isa isa, string mask) =>
        Form == Form.Number ? new Lane(mask, Form.Mask).Pick(isa, Text, Zero.Text) : new Lane($"({AsMask} & {mask})", Form.Mask);

    private string Select(string then, string otherwise) => Form == Form.InvertedMask
        ? $"Simd.ConditionalSelect({Bare(Text)}, {Bare(otherwise)}, {Bare(then)})"
        : $"Simd.ConditionalSelect({Bare(AsMask)}, {Bare(then)}, {Bare(otherwise)})";
}
