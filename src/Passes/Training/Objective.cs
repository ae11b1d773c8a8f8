using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>What training minimises.</summary>
internal static class Objective
{
    public static Loss LossOf(Graph graph, LearningOptions options)
    {
        bool spikes = graph[graph.Output].Type.Kind == Kind.Spikes;
        if (options.Loss is Loss.EnhancedCount && !spikes)
            throw Catalog.LossDoesNotApply.With("enhanced count", "a last layer that spikes").ToException();
        return options.Loss ?? options.Rule switch
        {
            _ when !spikes => new Loss.Tet(),
            Rule.StdEd or Rule.SpikeResponse => Loss.EnhancedCount.For(graph.TimeSteps),
            _ => new Loss.CrossEntropy(OnMean: false),
        };
    }

    /// <summary>What the penalty on a layer's spike rate adds to the gradient of each of its spikes.</summary>
    public static Node RatePenalty(GraphBuilder builder, Node layer, LearningOptions options)
    {
        Node batch = builder.AddFresh("batch", new Op.BatchSize());
        float chances = (float)builder.TimeSteps * layer.Shape.Positions, weight = options.RatePenalty / (chances * layer.Shape.Channels);
        if (options.TargetRate is not { } target)
            return builder.Map($"{layer.Name}.penalty", v => weight / v[0], batch);

        Node ownCount = builder.AddFresh($"{layer.Name}.count", new Op.SumChannels(), layer);
        Node count = builder.AddFresh($"{layer.Name}.count.all", new Op.AllReduce(), ownCount);
        return builder.Map($"{layer.Name}.penalty", v => 2 * weight * ((v[0] / (v[1] * chances)) - target) / v[1], count, batch);
    }
}
