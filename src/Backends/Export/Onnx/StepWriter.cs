using SnnCompiler.IR;
using static SnnCompiler.Backends.Export.GraphWriter;

namespace SnnCompiler.Backends.Export;

/// <summary>A value that passes from step to step: a state of a neuron, or (with no variable) what a delay holds.</summary>
internal readonly record struct Carry(string Node, string? Variable = null);

/// <summary>Writes nodes of a network for one step, as tensors of [batch, ...].</summary>
/// <param name="model">The network.</param>
/// <param name="graph">Where the operators go.</param>
/// <param name="values">The tensor of each node, to which this step's are added.</param>
/// <param name="filled">Gives a tensor of [batch, ...] that holds one number.</param>
internal sealed class StepWriter(FrozenModel model, GraphWriter graph, Dictionary<string, string> values, Func<Shape, float, string> filled)
{
    /// <summary>The tensors that the next step starts from. One that is missing is zero.</summary>
    public Dictionary<Carry, string> Carried { get; } = [];

    public static IEnumerable<Carry> CarriesOf(Node node) => node.Op switch
    {
        Op.Neuron neuron => neuron.Model.States.Select(state => new Carry(node.Name, state)),
        Op.Delay => [new Carry(node.Name)],
        _ => [],
    };

    public void Write(IReadOnlyList<Node> nodes)
    {
        foreach (Node node in nodes)
            values[node.Name] = Write(node);
        foreach (Node delay in nodes.Where(node => node.Op is Op.Delay))
            Carried[new Carry(delay.Name)] = values[delay.Operands[0]];
    }

    private string Write(Node node)
    {
        string[] Operands() => [.. model.Graph.OperandsOf(node).Select(operand => Operand(operand, operand.Shape))];

        return node.Op switch
        {
            Op.Pacemaker => filled(node.Shape, 1),
            Op.Delay => Carried.GetValueOrDefault(new Carry(node.Name)) ?? filled(node.Shape, 0),
            Op.Repeat or Op.Dropout => Operands()[0],
            Op.Dense => graph.Node("Gemm", Operands(), Attribute("transB", 1)),
            Op.Conv conv => graph.Conv(Operands(), conv.Window, conv.Groups),
            Op.BatchNorm norm => graph.Node("BatchNormalization", Operands(), Attribute("epsilon", norm.Epsilon)),
            Op.MaxPool pool => graph.MaxPool(Operands()[0], pool.Window),
            Op.AvgPool pool => graph.AvgPool(Operands()[0], pool, model.Graph[node.Operands[0]].Shape, node),
            Op.Reshape => graph.Node("Reshape", [Operands()[0], graph.Ints([-1, .. node.Shape])]),
            Op.Transpose transpose =>
                graph.Node("Transpose", Operands(), Attribute("perm", [0, .. transpose.Axes.Select(axis => axis + 1)])),
            Op.Concat => graph.Node("Concat", Operands(), Attribute("axis", 1)),
            Op.Slice slice =>
                graph.Node("Slice", [Operands()[0], graph.Ints(slice.Start), graph.Ints(slice.Start + slice.Count), graph.Ints(1)]),
            Op.Add => Broadcast(node).Aggregate((sum, term) => graph.Node("Add", [sum, term])),
            Op.Map map => Map(node, map),
            Op.Neuron neuron => Neuron(node, neuron.Model),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "Only a forward graph can be exported."),
        };
    }

    private string Operand(Node operand, IEnumerable<int> dims) =>
        operand.Type.Extent == Extent.Shared ? graph.Weights(operand.Name, model[operand.Name], dims) : values[operand.Name];

    /// <summary>
    /// The operands of an elementwise node. ONNX lines shapes up at their ends, so a value for each channel needs trailing ones.
    /// </summary>
    private IEnumerable<string> Broadcast(Node node) => model.Graph.OperandsOf(node).Select(operand =>
        Operand(operand, operand.Shape.Size == node.Shape.Size ? node.Shape : [operand.Shape.Size, .. node.Shape.Skip(1).Select(_ => 1)]));

    private string Map(Node node, Op.Map map)
    {
        Dictionary<string, string> scope = map.Variables.Zip(Broadcast(node)).ToDictionary();
        IEnumerable<string> shared = map.Variables.Where((_, k) => model.Graph[node.Operands[k]].Type.Extent == Extent.Shared);
        return Evaluate(map.Body, scope, shared, node.Shape);
    }

    private string Neuron(Node node, NeuronModel neuron)
    {
        Dictionary<string, string> scope = neuron.Parameters.Prepend(NeuronModel.Current).Zip(Broadcast(node)).ToDictionary();
        foreach (Carry state in CarriesOf(node).Where(Carried.ContainsKey))
            scope[state.Variable!] = Carried[state];

        Assignment[] fire = neuron.Fire is null ? [] : [new(NeuronModel.Spike, neuron.Fire.Condition)];
        void Run(IEnumerable<Assignment> assignments)
        {
            foreach (Assignment assignment in assignments)
                scope[assignment.Variable] = Evaluate(assignment.Value, scope, neuron.Parameters, node.Shape);
        }

        Run([.. neuron.Update, .. fire]);
        string output = Evaluate(neuron.Output, scope, neuron.Parameters, node.Shape);
        Run(neuron.Reset);
        foreach (Carry state in CarriesOf(node).Where(state => scope.ContainsKey(state.Variable!)))
            Carried[state] = scope[state.Variable!];
        return output;
    }

    /// <summary>
    /// An expression as a tensor of the layer's full shape, even if it reads only shared values. A state with no tensor yet is zero.
    /// </summary>
    private string Evaluate(Expr expr, Dictionary<string, string> scope, IEnumerable<string> shared, Shape shape)
    {
        expr = expr.Substitute(variable => scope.ContainsKey(variable) ? null : (Expr)0).Simplify();
        string value = new ExprWriter(graph, variable => scope[variable]).Number(expr);
        return expr.Variables().Except(shared).Any() ? value : graph.Node("Add", [filled(shape, 0), value]);
    }
}
