using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>Writes expressions as elementwise operators, in the order of their arithmetic, so that they round as ours do.</summary>
internal sealed class ExprWriter(GraphWriter graph, Func<string, string> valueOf)
{
    public string Number(Expr expr) => expr switch
    {
        Expr.Constant e => graph.Scalar(e.Value),
        Expr.Variable e => valueOf(e.Name),
        Expr.Unary(UnaryOp.StopGradient, var operand) => Number(operand),
        Expr.Unary e => graph.Node(e.Op == UnaryOp.Negate ? "Neg" : e.Op.ToString(), [Number(e.Operand)]),
        Expr.Binary { IsComparison: true } => Cast(Truth(expr), ElementType.Float),
        Expr.Binary(BinaryOp.Max, var operand, Expr.Constant(0)) => graph.Node("Relu", [Number(operand)]),
        Expr.Binary e => Combine(e),
        Expr.Select e => graph.Node("Where", [Truth(e.Condition), Number(e.Then), Number(e.Otherwise)]),
        _ => throw new ArgumentOutOfRangeException(nameof(expr)),
    };

    private string Truth(Expr expr) =>
        expr is Expr.Binary { IsComparison: true } test ? Combine(test) : Cast(Number(expr), ElementType.Bool);

    private string Cast(string value, ElementType type) => graph.Node("Cast", [value], GraphWriter.Attribute("to", (long)type));

    private string Combine(Expr.Binary expr)
    {
        string op = expr.Op switch
        {
            BinaryOp.Subtract => "Sub",
            BinaryOp.Multiply => "Mul",
            BinaryOp.Divide => "Div",
            BinaryOp.AtLeast => "GreaterOrEqual",
            _ => expr.Op.ToString(),
        };
        return graph.Node(op, [Number(expr.Left), Number(expr.Right)]);
    }
}
