namespace SnnCompiler.IR;

internal sealed record Assignment(string Variable, Expr Value);

/// <summary>
/// One step of a sweep over time. <paramref name="Steps"/> define new variables, in order and once each. The variables of
/// <paramref name="States"/> start at zero, and take their new values together at the end of the step.
/// </summary>
internal sealed record Recurrence(IReadOnlyList<Assignment> Steps, IReadOnlyList<Assignment> States)
{
    public static Recurrence None { get; } = new([], []);

    public bool IsEmpty => Steps.Count + States.Count == 0;

    public IEnumerable<Assignment> Assignments => Steps.Concat(States);

    public Recurrence Transform(Func<Expr, Expr> change) => new(Steps.Transform(change), States.Transform(change));
}

/// <summary>Operations on assignments that run in order.</summary>
internal static class AssignmentLists
{
    public static Assignment[] Transform(this IEnumerable<Assignment> steps, Func<Expr, Expr> change) =>
        [.. steps.Select(step => step with { Value = change(step.Value) })];

    /// <summary>An expression that follows the assignments, in terms of the variables before them.</summary>
    public static Expr Inline(this IEnumerable<Assignment> steps, Expr expr) =>
        steps.Reverse().Aggregate(expr, (result, step) => result.Substitute(step.Variable, step.Value));
}
