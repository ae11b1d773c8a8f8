using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Transformations of recurrences.</summary>
internal static class Sweeps
{
    /// <summary>Drops the steps and states that the result does not depend on, and the marks that only differentiation needs.</summary>
    public static Op.Scan Prune(Op.Scan scan)
    {
        Dictionary<string, Expr> definitions = scan.Forward.Assignments.Concat(scan.Reverse.Assignments).ToDictionary(a => a.Variable, a => a.Value);
        var needed = new HashSet<string>();
        var pending = new Stack<string>(scan.Result.Variables());
        while (pending.Count > 0)
        {
            string variable = pending.Pop();
            if (needed.Add(variable) && definitions.TryGetValue(variable, out Expr? value))
                value.Variables().ToList().ForEach(pending.Push);
        }

        Recurrence Keep(Recurrence sweep) =>
            new Recurrence([.. sweep.Steps.Where(a => needed.Contains(a.Variable))], [.. sweep.States.Where(a => needed.Contains(a.Variable))])
                .Transform(expr => expr.WithoutStopGradient());
        return scan with { Forward = Keep(scan.Forward), Reverse = Keep(scan.Reverse) };
    }

    /// <summary>An expression in terms of what the step starts with.</summary>
    public static Expr Inline(this Recurrence sweep, Expr expr) =>
        sweep.Steps.Reverse().Aggregate(expr, (result, step) => result.Substitute(step.Variable, step.Value));

    /// <summary>
    /// Writes a sweep as maps that run one step at a time. Each state passes through <paramref name="shift"/>, a delay or an advance.
    /// The first of <paramref name="inputs"/> must vary over time.
    /// </summary>
    public static Node Unroll(GraphBuilder builder, string name, Recurrence sweep, Expr result, Op shift, List<(string Variable, Node Value)> inputs)
    {
        List<Node> states = [.. sweep.States.Select(state => builder.Open(builder.FreshName($"{name}.{state.Variable}"), shift))];
        inputs.AddRange(sweep.States.Zip(states, (state, node) => (state.Variable, node)));
        Node Compute(string node, Expr expr)
        {
            // Without the first input, a value might not have the layer's shape.
            var used = inputs.Where((input, i) => i == 0 || expr.Variables().Contains(input.Variable)).ToList();
            return builder.Add(node, new Op.Map([.. used.Select(input => input.Variable)], expr), [.. used.Select(input => input.Value)]);
        }

        foreach (Assignment step in sweep.Steps)
            inputs.Add((step.Variable, Compute(builder.FreshName($"{name}.{step.Variable}"), step.Value)));
        Node ValueOf(string node, Expr expr) =>
            expr is Expr.Variable variable && inputs.First(input => input.Variable == variable.Name).Value is { Type.Extent: Extent.Varying } value ? value : Compute(node, expr);
        foreach ((Assignment state, Node opened) in sweep.States.Zip(states, (state, opened) => (state, opened)))
            builder.Connect(opened, ValueOf(builder.FreshName($"{opened.Name}.next"), state.Value));
        return ValueOf(name, result);
    }
}
