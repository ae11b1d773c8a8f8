using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Replaces a threshold that falls with a potential that rises: a neuron that fires at every step feeds the layer through the frozen
/// weight a. It applies to each layer whose neurons are alike, with a hard reset and a threshold that drops while they are silent.
/// <code>neuron(i; max(theta - alpha * k, 0))  =>  neuron(i + dense(pacemaker, a); theta + a)</code>
/// </summary>
internal static class AftToAuxiliary
{
    public const string Name = "aft-to-auxiliary";

    /// <summary>Tells <paramref name="report"/> of each layer whose rewrite is not exact.</summary>
    public static Model Run(Model model, Action<Diagnostic> report)
    {
        (Model rewritten, IReadOnlyList<AuxiliaryRewrite> rewrites) = Apply(model);
        foreach (Diagnostic warning in rewrites.Select(rewrite => rewrite.Warning).OfType<Diagnostic>())
            report(warning);
        return rewritten;
    }

    public static (Model Model, IReadOnlyList<AuxiliaryRewrite> Rewrites) Apply(Model model)
    {
        List<AuxiliaryRewrite> rewrites = [];
        var weights = new Dictionary<string, float[]>();
        Graph graph = GraphRewriter.Rewrite(model.Graph, (rewriter, node) =>
        {
            if (AdaptiveNeuron(model, node) is not { } neuron)
                return null;

            var rewrite = AuxiliaryRewrite.Fit(node.Name, neuron, model.Graph.TimeSteps);
            rewrites.Add(rewrite);
            float[] drive = [.. Enumerable.Repeat((rewrite.Weight + neuron.Offset) / neuron.Gain, node.Shape.Size)];
            Node current = Drive(rewriter, node.Name, rewriter.New(node.Operands[0]), drive, weights);
            if (neuron.Gain != 1)
                current = rewriter.Map($"{node.Name}.gain", x => x[0] * neuron.Gain, current);
            return rewriter.Add(node.Name, new Op.Neuron(AuxiliaryRewrite.Steadied(neuron, rewrite.Weight).ToModel()), current);
        });
        return (model.With(graph, weights), rewrites);
    }

    /// <summary>Adds an auxiliary neuron to a layer's current, and its frozen weights to <paramref name="weights"/>.</summary>
    public static Node Drive(GraphBuilder builder, string layer, Node current, float[] drive, Dictionary<string, float[]> weights)
    {
        Node pacemaker = builder.AddFresh($"{layer}.auxiliary", new Op.Pacemaker(new Shape(1)));
        string name = builder.FreshName($"{layer}.auxiliary.weight");
        Node weight = builder.Parameter(name, new Shape(drive.Length, 1), new Initializer(drive[0]), rate: 0);
        weights[weight.Name] = drive;
        Node push = builder.AddFresh($"{layer}.drive", new Op.Dense(), pacemaker, weight);
        if (push.Shape != current.Shape)
            push = builder.AddFresh($"{layer}.drive.shaped", new Op.Reshape(current.Shape), push);
        return builder.AddFresh($"{layer}.current", new Op.Add(), builder.Varying(current), push);
    }

    private static NeuronTraits? AdaptiveNeuron(Model model, Node node)
    {
        if (node.Op is not Op.Neuron { Model: { Fire: not null, States.Count: > 1 } neuron }
            || model.Graph.OperandsOf(node).Skip(1).Any(operand => operand.Op is not Op.Parameter))
            return null;

        Frame[] parameters = [.. model.Graph.OperandsOf(node).Skip(1).Select(operand => new Frame(model[operand.Name], 0, operand.Shape))];
        NeuronTraits?[] kinds = [.. NeuronTraits.OfEach(neuron, node.Shape, parameters).Distinct()];
        return kinds.Length == 1 && kinds[0] is { Drop: > 0, Reset: ResetKind.Hard } traits ? traits : null;
    }
}
