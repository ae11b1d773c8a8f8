namespace SnnCompiler.IR;

/// <summary>Finds out from its expressions whether an elementwise operation gives spikes or stays sparse.</summary>
internal static class KindRules
{
    public static Kind Of(Op.Map map, IReadOnlyList<TensorType> operands)
    {
        Kind KindOf(string variable) => operands.Where((_, i) => map.Variables[i] == variable).FirstOrDefault()?.Kind ?? Kind.Dense;

        if (IsBinary(map.Body, variable => KindOf(variable) == Kind.Spikes))
            return Kind.Spikes;

        Expr withoutEvents = map.Body.Substitute(variable => KindOf(variable) == Kind.Dense ? null : (Expr)0);
        return operands.Any(operand => operand.HasEvents) && withoutEvents.IsZero() ? Kind.Sparse : Kind.Dense;
    }

    public static Kind Of(Op.Scan scan)
    {
        var binary = new HashSet<string>();
        foreach (Assignment step in scan.Forward.Steps.Where(step => IsBinary(step.Value, binary.Contains)))
            binary.Add(step.Variable);
        return IsBinary(scan.Result, binary.Contains) ? Kind.Spikes : Kind.Dense;
    }

    private static bool IsBinary(Expr expr, Func<string, bool> isBinary) => expr switch
    {
        Expr.Variable variable => isBinary(variable.Name),
        Expr.Binary { IsComparison: true } => true,
        Expr.Binary(BinaryOp.Multiply or BinaryOp.Min or BinaryOp.Max, var a, var b) => IsBinary(a, isBinary) && IsBinary(b, isBinary),
        Expr.Unary(UnaryOp.StopGradient, var a) => IsBinary(a, isBinary),
        _ => false,
    };
}
