using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>An expression as a weighted sum of variables and an offset, with coefficients for each element of a layer.</summary>
internal sealed record LinearForm(IReadOnlyDictionary<string, float[]> Slopes, float[] Offset)
{
    /// <summary>The coefficients of a variable, which are zero if it has no effect.</summary>
    public float[] this[string variable] => Slopes.GetValueOrDefault(variable) ?? new float[Offset.Length];

    /// <summary>
    /// Null if the expression is not linear. Every variable that is not one of <paramref name="parameters"/> gets a slope.
    /// </summary>
    public static LinearForm? Of(Expr expr, IReadOnlyDictionary<string, float[]> parameters, int size)
    {
        float[] Evaluate(Expr part) => !part.Variables().Any(parameters.ContainsKey)
            ? [.. Enumerable.Repeat(part.Evaluate(_ => 0), size)]
            : [.. Enumerable.Range(0, size)
                .Select(index => part.Evaluate(name => parameters.TryGetValue(name, out float[]? values) ? values[index] : 0))];

        expr = expr.WithoutStopGradient().Simplify();
        var slopes = new Dictionary<string, float[]>();
        foreach (string variable in expr.Variables().Except(parameters.Keys))
        {
            Expr slope = expr.Derivative(variable).Simplify();
            if (!expr.IsAffineIn(variable) || !slope.Variables().All(parameters.ContainsKey))
                return null;
            if (Evaluate(slope) is var values && values.Any(value => value != 0))
                slopes[variable] = values;
        }

        return new LinearForm(slopes, Evaluate(expr));
    }

    public static bool AreClose(IEnumerable<float> a, IEnumerable<float> b) =>
        a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6f * Math.Max(Math.Abs(pair.First), Math.Abs(pair.Second)));

    public bool HasSlopesOf(LinearForm other) =>
        Slopes.Keys.Union(other.Slopes.Keys).All(variable => AreClose(this[variable], other[variable]));

    public bool Matches(LinearForm other) => HasSlopesOf(other) && AreClose(Offset, other.Offset);
}
