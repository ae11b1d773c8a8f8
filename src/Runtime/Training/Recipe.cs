namespace SnnCompiler.Runtime;

/// <summary>How to train. Parts of the schedule are shares of the whole run, so that <see cref="Epochs"/> scales all of it.</summary>
internal sealed record Recipe
{
    public Optimizer Optimizer { get; init; } = Optimizer.AdamW;

    /// <summary>The rate at the top of the schedule.</summary>
    public float LearningRate { get; init; } = 1e-3f;

    public float WeightDecay { get; init; }

    public int BatchSize { get; init; } = 50;

    public int Epochs { get; init; } = 10;

    /// <summary>The share of the run in which the rate climbs from zero.</summary>
    public float WarmUp { get; init; }

    /// <summary>Whether the rate then falls to zero along a cosine, instead of staying.</summary>
    public bool Cosine { get; init; } = true;

    /// <summary>The largest norm of all gradients together, or 0 for no limit.</summary>
    public float ClipNorm { get; init; }

    /// <summary>The share of the run, at its end, over which the weights are averaged.</summary>
    public float Averaging { get; init; }

    /// <summary>With validation data, end on the weights of the best epoch instead of the last.</summary>
    public bool KeepBest { get; init; } = true;

    /// <summary>With validation data, stop after this many epochs without a better score. 0 never stops.</summary>
    public int Patience { get; init; }

    /// <summary>Seeds the order of samples, augmentation and dropout.</summary>
    public int Seed { get; init; }

    /// <summary>The learning rate of a step, counted from 0, in a run of <paramref name="steps"/>.</summary>
    public float RateAt(long step, long steps)
    {
        long rising = (long)Math.Round((double)WarmUp * steps);
        return LearningRate * (float)(
            step < rising ? (step + 1.0) / rising
            : Cosine ? 0.5 * (1 + Math.Cos(Math.PI * (step - rising) / (steps - rising)))
            : 1);
    }
}
