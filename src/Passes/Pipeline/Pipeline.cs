using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Which programs to make beside inference. <paramref name="Trace"/> adds probes of every spiking layer.</summary>
internal sealed record LoweringOptions(LearningOptions? Learning = null, bool Streaming = false, bool Trace = false);

/// <summary>The passes, in order.</summary>
internal static class Pipeline
{
    /// <summary>Simplifies a model that will only run, by changing its weights.</summary>
    public static IReadOnlyList<Pass> Deployment { get; } = [new("fold-norm", FoldNorm.Run)];

    private static Pass Hoist { get; } = Pass.OnGraph("hoist-constants", HoistConstants.Run);

    private static Pass Fusion { get; } = Pass.OnGraph("fuse", Fuse.Run);

    private static IReadOnlyList<Pass> Kernels { get; } =
    [
        Pass.OnGraph("lower-neurons", graph => LowerNeurons.Run(graph, stepwise: false)),
        Fusion,
        Pass.OnGraph("plan-buffers", PlanBuffers.Run),
    ];

    /// <summary>From a forward graph to one that also gives the loss and the gradients.</summary>
    public static IReadOnlyList<Pass> Differentiation(LearningOptions learning, bool trace = false) =>
    [
        Hoist,
        .. ForMode(training: true),
        Pass.OnGraph("differentiate", graph => Differentiate.Run(graph, learning, trace)),
        Pass.OnGraph("demand-events", graph => DemandEvents.Run(graph, learning)),
    ];

    public static IReadOnlyList<Pass> Training(LearningOptions learning, bool trace = false) =>
        [.. Prepare(trace), .. Differentiation(learning, trace), .. Kernels];

    public static IReadOnlyList<Pass> Inference(bool trace = false) => [.. Prepare(trace), Hoist, .. ForMode(training: false), .. Kernels];

    /// <summary>One step at a time: all state passes through delays, and keeps its memory between calls.</summary>
    public static IReadOnlyList<Pass> Streaming() =>
    [
        new("single-step", model => Retarget.Steps(Retarget.Input(model, model.Graph.Input.Type.Kind, Extent.Varying), 1)),
        .. Prepare(trace: false),
        .. ForMode(training: false),
        Pass.OnGraph("lower-neurons", graph => LowerNeurons.Run(graph, stepwise: true)),
        Fusion,
    ];

    /// <param name="graph">A forward graph.</param>
    /// <param name="options">Which programs to make.</param>
    /// <param name="after">Sees the training program after each pass, or the inference program if there is no other.</param>
    public static Programs Lower(Graph graph, LoweringOptions options, Action<string, Model>? after = null)
    {
        var model = new Model(graph);
        return new Programs(
            graph,
            Inference(options.Trace).Run(model, options.Learning is null ? after : null).Graph,
            options.Learning is { } learning ? Training(learning, options.Trace).Run(model, after).Graph : null,
            options.Streaming ? Streaming().Run(model).Graph : null);
    }

    private static Pass[] Prepare(bool trace) =>
    [
        Pass.OnGraph("add-probes", graph => AddProbes.Run(graph, trace)),
        Pass.OnGraph("flatten-input", FlattenInput.Run),
    ];

    private static Pass[] ForMode(bool training) =>
    [
        Pass.OnGraph("lower-norm", graph => LowerNorm.Run(graph, training)),
        Pass.OnGraph("lower-dropout", graph => LowerDropout.Run(graph, training)),
    ];
}
