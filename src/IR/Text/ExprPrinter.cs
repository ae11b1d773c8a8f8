namespace SnnCompiler.IR;

/// <summary>Prints an expression with only the brackets that keep its tree.</summary>
internal static class ExprPrinter
{
    public const int TightestLevel = 4;

    public static IReadOnlyList<(BinaryOp Op, string Symbol, int Level)> Infix { get; } =
    [
        (BinaryOp.Greater, ">", 1), (BinaryOp.AtLeast, ">=", 1), (BinaryOp.Equal, "==", 1),
        (BinaryOp.Add, "+", 2), (BinaryOp.Subtract, "-", 2), (BinaryOp.Multiply, "*", 3), (BinaryOp.Divide, "/", 3),
    ];

    public static string Print(Expr expr, int level = 0)
    {
        if (expr is Expr.Binary binary && Infix.FirstOrDefault(infix => infix.Op == binary.Op) is (_, not null, _) infix)
        {
            string text = $"{Print(binary.Left, infix.Level)} {infix.Symbol} {Print(binary.Right, infix.Level + 1)}";
            return infix.Level < level ? $"({text})" : text;
        }

        return expr switch
        {
            Expr.Constant constant => Numbers.Format(constant.Value),
            Expr.Variable variable => variable.Name,
            Expr.Unary(UnaryOp.Negate, Expr.Constant constant) => $"-({constant})",
            Expr.Unary(UnaryOp.Negate, var operand) => $"-{Print(operand, TightestLevel)}",
            Expr.Unary call => Call(Keywords.Of(call.Op), expr),
            Expr.Binary call => Call(Keywords.Of(call.Op), expr),
            _ => Call("select", expr),
        };
    }

    private static string Call(string function, Expr call) => $"{function}({string.Join(", ", call.Children())})";
}
