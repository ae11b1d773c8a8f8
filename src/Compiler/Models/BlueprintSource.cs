using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>The notation, or a preset.</summary>
internal sealed class BlueprintSource : ModelSource
{
    private readonly Preset? preset;

    public BlueprintSource(string text, ModelOptions options)
        : base(text, options)
    {
        preset = Presets.Find(text);

        // Frames of events are resized to a preset's input; any other data gives an adaptive preset its shape.
        InputShape = preset is null ? Plan(null, options.TimeSteps).Build().Input.Shape
            : preset is { Adapts: false } or { Problem: { IsSequence: true, Input.Shape.Count: 3 } } ? preset.Problem.Input.Shape
            : null;
    }

    public override Shape? InputShape { get; }

    public override int? TimeSteps => StepsFor(problem: null);

    protected override int? StepsFor(DataSplits data) => preset is { Adapts: true, Problem.IsSequence: true }
        ? StepsFor(preset.Problem with { Classes = new DataOptions().WithSaved(data.Settings).Classes?.Count ?? preset.Problem.Classes })
        : TimeSteps;

    protected override Network Build(Dataset? data, TensorType? sample, int? steps)
    {
        Problem? problem = data is null or { Classes.Count: 0 } || sample is null ? null : new Problem(sample, data.Classes.Count);
        Blueprint blueprint = Plan(problem, steps ?? Weights?.Graph?.TimeSteps);
        Graph graph = blueprint.Build();
        if (Weights?.Graph is { } trained && graph.Nodes.FirstOrDefault(node => HasOtherNeuron(trained, node)) is { } layer)
            Options.Report(Catalog.TrainedOtherwise.With(layer.Name).In(Weights.Path));
        return new Network(new Model(graph), Rule) { Recipe = blueprint.Recipe with { Loss = blueprint.Loss } };
    }

    private static bool HasOtherNeuron(Graph trained, Node node) =>
        node.Op is Op.Neuron ours
            && !(trained.Contains(node.Name) && trained[node.Name].Op is Op.Neuron theirs && theirs.Model.Name == ours.Model.Name);

    private int? StepsFor(Problem? problem) =>
        Options.TimeSteps ?? Weights?.Graph?.TimeSteps ?? (preset is null ? null : Plan(problem, null).Recipe.Layers.TimeSteps);

    private Blueprint Plan(Problem? problem, int? steps) =>
        Blueprint.Of(Name, Rule, problem)
            .With(layers => (Options.Layers?.Invoke(layers) ?? layers) with { TimeSteps = steps ?? layers.TimeSteps });
}
