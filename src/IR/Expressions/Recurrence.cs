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

    public Recurrence Transform(Func<Expr, Expr> change) =>
        new([.. Steps.Select(step => step with { Value = change(step.Value) })], [.. States.Select(state => state with { Value = change(state.Value) })]);
}
