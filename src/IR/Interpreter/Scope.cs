namespace SnnCompiler.IR;

/// <summary>The values of variables for one element.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, float> values = [];
    private readonly Func<string, float> lookUp;

    public Scope() => lookUp = variable => values[variable];

    public float this[string variable]
    {
        get => values[variable];
        set => values[variable] = value;
    }

    public float Evaluate(Expr expr) => expr.Evaluate(lookUp);

    public void Load(IReadOnlyList<string> variables, Frame[] operands, int index, Shape shape)
    {
        for (int k = 0; k < operands.Length; k++)
            values[variables[k]] = operands[k].Broadcast(index, shape);
    }

    public void Assign(IReadOnlyList<Assignment> assignments)
    {
        for (int k = 0; k < assignments.Count; k++)
            values[assignments[k].Variable] = Evaluate(assignments[k].Value);
    }
}
