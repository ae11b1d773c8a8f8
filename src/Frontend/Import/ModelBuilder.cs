using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Builds a graph together with the values of its parameters.</summary>
internal sealed class ModelBuilder(string name, int timeSteps) : GraphBuilder(name, timeSteps)
{
    private readonly Dictionary<string, float[]> weights = [];

    public IReadOnlyDictionary<string, float[]> Weights => weights;

    /// <summary>Adds a parameter with its values. A <paramref name="rate"/> of 0 freezes it.</summary>
    public Node Stored(string hint, Shape shape, float[] values, float rate = 1)
    {
        Initializer initializer = shape.Count > 1 && rate > 0 ? Initializer.ForFanIn(shape.Positions) : Initializer.Zeros;
        Node parameter = AddFresh(hint, new Op.Parameter(shape, initializer, rate));
        weights[parameter.Name] = values;
        return parameter;
    }

    public Node Shaped(Node value, Shape shape) =>
        value.Shape == shape ? value : AddFresh($"{value.Name}.shaped", new Op.Reshape(shape), value);

    public Model ToModel(Node output)
    {
        Graph graph = Build(output);
        return new Model(graph, weights).With(graph);
    }
}
