using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>How a network is built and trained unless the user says otherwise. AdamW's rate follows a cosine to zero.</summary>
internal sealed record NetworkRecipe(NotationOptions Layers)
{
    public float LearningRate { get; init; }

    public float WeightDecay { get; init; }

    public int Batch { get; init; }

    public int Epochs { get; init; }

    /// <summary>Whether static inputs are scaled to the training data's zero mean and unit variance.</summary>
    public bool StandardizesInput { get; init; }

    /// <summary>Whether training images are mirrored at random.</summary>
    public bool Flips { get; init; }

    /// <summary>The most pixels by which training images are moved at random.</summary>
    public int Shift { get; init; }

    /// <summary>Null takes the rule's default.</summary>
    public Loss? Loss { get; init; }

    /// <summary>The weight of the pull towards <see cref="TargetRate"/>. See <see cref="PenaltyFor"/>.</summary>
    public float RatePenalty { get; init; }

    public float? TargetRate { get; init; }

    /// <summary>If set, the target rate of a network that has no norm and takes its input as currents.</summary>
    public float? PlainTargetRate { get; init; }

    /// <summary>The pull on a network's spike rates, which has the weight 0 if the recipe has no target for such a network.</summary>
    public (float Weight, float? Target) PenaltyFor(Graph graph)
    {
        const float NarrowRate = 0.2f;
        int[] normalised = [.. graph.Nodes.Where(node => node.Op is Op.BatchNorm or Op.Standardize).Select(node => node.Shape.Channels)];
        bool takesCurrents = graph.Nodes.Any(node => node.Op is Op.Linear && !graph[node.Operands[0]].Type.HasEvents);
        float? target = normalised.Length == 0 ? (takesCurrents ? PlainTargetRate : null)
            : TargetRate is { } rate && normalised.Any(NotationOptions.IsNarrow) ? Math.Max(rate, NarrowRate) : TargetRate;
        return (target is null ? 0 : RatePenalty, target);
    }
}
