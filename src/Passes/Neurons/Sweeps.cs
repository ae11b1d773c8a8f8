using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Transformations of recurrences.</summary>
internal static class Sweeps
{
    /// <summary>Drops the steps and states that the result does not depend on, and the marks that only differentiation needs.</summary>
    public static Op.Scan Prune(Op.Scan scan)
    {
        Dictionary<string, Expr> definitions =
            scan.Forward.Assignments.Concat(scan.Reverse.Assignments).ToDictionary(step => step.Variable, step => step.Value);
        var needed = new HashSet<string>();
        var pending = new Stack<string>(scan.Result.Variables());
        while (pending.Count > 0)
        {
            string variable = pending.Pop();
            if (needed.Add(variable) && definitions.TryGetValue(variable, out Expr? value))
                value.Variables().ToList().ForEach(pending.Push);
        }

        Assignment[] Needed(IEnumerable<Assignment> steps) =>
            steps.Where(step => needed.Contains(step.Variable)).Transform(expr => expr.WithoutStopGradient());
        Recurrence Keep(Recurrence sweep) => new(Needed(sweep.Steps), Needed(sweep.States));
        return scan with { Forward = Keep(scan.Forward), Reverse = Keep(scan.Reverse) };
    }

    /// <summary>Each of a scan's variables with the operand that it stands for.</summary>
    public static IEnumerable<(string Variable, Node Value)> Inputs(Op.Scan scan, IEnumerable<Node> operands) =>
        scan.Variables.Zip(operands, (variable, operand) => (variable, operand));

    /// <summary>
    /// Writes a sweep as maps that run one step at a time. Each state passes through <paramref name="shift"/>, a delay or an advance.
    /// The first of <paramref name="inputs"/> must vary over time.
    /// </summary>
    public static Node Unroll(
        GraphBuilder builder, string name, Recurrence sweep, Expr result, Op shift, IEnumerable<(string Variable, Node Value)> inputs)
    {
        List<Node> states = [.. sweep.States.Select(state => builder.Open(builder.FreshName($"{name}.{state.Variable}"), shift))];
        List<(string Variable, Node Value)> scope = [.. inputs, .. sweep.States.Zip(states, (state, node) => (state.Variable, node))];
        Node Compute(string node, Expr expr)
        {
            // Without the first input, a value might not have the layer's shape.
            var used = scope.Where((input, i) => i == 0 || expr.Variables().Contains(input.Variable)).ToList();
            return builder.Add(node, new Op.Map([.. used.Select(input => input.Variable)], expr), [.. used.Select(input => input.Value)]);
        }

        Node ValueOf(string node, Expr expr)
        {
            Node? known = expr is Expr.Variable(var variable) ? scope.First(input => input.Variable == variable).Value : null;
            return known is { Type.Extent: Extent.Varying } ? known : Compute(node, expr);
        }

        foreach (Assignment step in sweep.Steps)
            scope.Add((step.Variable, Compute(builder.FreshName($"{name}.{step.Variable}"), step.Value)));
        for (int i = 0; i < states.Count; i++)
            builder.Connect(states[i], ValueOf(builder.FreshName($"{states[i].Name}.next"), sweep.States[i].Value));
        return ValueOf(name, result);
    }
}
