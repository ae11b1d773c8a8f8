namespace SnnCompiler.IR;

/// <summary>Reads what <see cref="ExprPrinter"/> writes.</summary>
internal static class ExprParser
{
    public static Expr Expression(this Scanner scanner) => Parse(scanner, 1, 0);

    /// <summary>Reads lines of the form <c>keyword variable = expression</c> for as long as they come.</summary>
    public static List<Assignment> Assignments(this Scanner scanner, string keyword)
    {
        List<Assignment> assignments = [];
        while (scanner.Accept(keyword))
        {
            string variable = scanner.Word();
            scanner.Expect("=");
            assignments.Add(new Assignment(variable, scanner.Expression()));
        }

        return assignments;
    }

    private static Expr Parse(Scanner scanner, int level, int depth)
    {
        Limits.CheckExpressionDepth(depth);
        if (level == ExprPrinter.TightestLevel)
            return Operand(scanner, depth + 1);

        // The longer symbol goes first, so that ">=" is not taken for ">".
        var operators = ExprPrinter.Infix.Where(infix => infix.Level == level).OrderByDescending(infix => infix.Symbol.Length).ToList();
        Expr left = Parse(scanner, level + 1, depth);
        while (operators.FindIndex(infix => scanner.Accept(infix.Symbol)) is >= 0 and int found)
            left = new Expr.Binary(operators[found].Op, left, Parse(scanner, level + 1, ++depth));
        return left;
    }

    private static Expr Operand(Scanner scanner, int depth)
    {
        if (scanner.Accept("-"))
        {
            bool bracketed = scanner.Peek() == '(';
            Expr operand = Parse(scanner, ExprPrinter.TightestLevel, depth);
            return operand is Expr.Constant constant && !bracketed ? -constant.Value : -operand;
        }

        if (scanner.Accept("("))
        {
            Expr inner = Parse(scanner, 1, depth);
            scanner.Expect(")");
            return inner;
        }

        if (!Names.IsLetter(scanner.Peek()))
            return (float)scanner.Number();
        int start = scanner.Mark();
        string name = scanner.Word();
        if (scanner.Peek() != '(')
            return name switch { "inf" => float.PositiveInfinity, "nan" => float.NaN, _ => Expr.Var(name) };

        return scanner.Bracketed("(", () => Parse(scanner, 1, depth), ")") switch
        {
            [var a] when Keywords.Parse<UnaryOp>(name) is { } op => new Expr.Unary(op, a),
            [var a, var b] when Keywords.Parse<BinaryOp>(name) is { } op => new Expr.Binary(op, a, b),
            [var condition, var then, var otherwise] when name == "select" => Expr.If(condition, then, otherwise),
            _ => throw scanner.Expected("a known function with the right number of arguments", start),
        };
    }
}
