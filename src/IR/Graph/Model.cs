namespace SnnCompiler.IR;

/// <summary>
/// A graph with values for its parameters, row-major in each parameter's shape. A parameter without a value takes its initializer's.
/// The arrays are shared between models, so nothing writes to them.
/// </summary>
internal sealed record Model(Graph Graph, IReadOnlyDictionary<string, float[]> Weights)
{
    public Model(Graph graph)
        : this(graph, new Dictionary<string, float[]>())
    {
    }

    /// <summary>The value of a parameter: the stored one, or else its constant initializer.</summary>
    public float[] this[string parameter] =>
        Weights.TryGetValue(parameter, out float[]? values) ? values
        : Graph[parameter].Op is Op.Parameter { Initializer: { Spread: 0 } initializer }
            ? [.. Enumerable.Repeat(initializer.Centre, Graph[parameter].Shape.Size)]
            : throw Catalog.BadWeights.With(parameter, "has no value").ToException();

    /// <summary>
    /// The model of a rewritten graph: <paramref name="changed"/> replaces or adds values, and those of removed parameters go.
    /// </summary>
    public Model With(Graph graph, IReadOnlyDictionary<string, float[]>? changed = null)
    {
        var weights = new Dictionary<string, float[]>();
        foreach (Node parameter in graph.Parameters)
        {
            if (changed?.TryGetValue(parameter.Name, out float[]? values) == true || Weights.TryGetValue(parameter.Name, out values))
                weights[parameter.Name] = values;
        }

        return new Model(graph, weights);
    }
}
