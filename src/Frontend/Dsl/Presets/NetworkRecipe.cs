using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>How a network is built and trained unless the user says otherwise. The learning rate follows a cosine to zero.</summary>
internal sealed record NetworkRecipe(NotationOptions Layers)
{
    /// <summary>SGD with momentum, in place of AdamW.</summary>
    public bool UsesSgd { get; init; }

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

    /// <summary>The share of the run, at its end, over which the weights are averaged.</summary>
    public float WeightAveraging { get; init; }

    /// <summary>Only a norm lets a whole layer drift into silence, so a network without one is left to find its own rates.</summary>
    public (float Weight, float? Target) PenaltyFor(Graph graph)
    {
        const float NarrowRate = 0.2f;
        int[] channels = [.. graph.Nodes.Where(node => node.Op is Op.BatchNorm or Op.Standardize).Select(node => node.Shape.Channels)];
        return channels.Length == 0 ? (0, null)
            : (RatePenalty, TargetRate is { } rate && channels.Any(NotationOptions.IsNarrow) ? Math.Max(rate, NarrowRate) : TargetRate);
    }
}
