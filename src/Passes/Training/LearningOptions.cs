using SnnCompiler.IR;

namespace SnnCompiler.Passes;

internal enum SurrogateShape
{
    Triangle,
    Rectangle,
    Sigmoid,
    Gaussian,
    Exponential,
    Constant,
}

/// <summary>What stands in for the derivative of a spike. Each shape has the height 1 at the threshold.</summary>
internal sealed record Surrogate(SurrogateShape Shape = SurrogateShape.Triangle, float Width = 1)
{
    public Expr At(Expr excess)
    {
        Expr x = excess / Width, decay = Expr.Exp(-4 * Expr.Abs(x));
        return Shape switch
        {
            SurrogateShape.Triangle => Expr.Max(1 - Expr.Abs(x), 0),
            SurrogateShape.Rectangle => Expr.Abs(x) < 0.5f,
            SurrogateShape.Sigmoid => 4 * decay / ((1 + decay) * (1 + decay)),
            SurrogateShape.Gaussian => Expr.Exp(-(float)Math.PI * x * x),
            SurrogateShape.Exponential => Expr.Exp(-2 * Expr.Abs(x)),
            _ => 1,
        };
    }
}

/// <summary>All that decides the backward graph.</summary>
internal sealed record LearningOptions(Rule Rule = Rule.MpdEd)
{
    public Surrogate Surrogate { get; init; } = new();

    /// <summary>
    /// Null takes the enhanced count loss for a timing rule on a spiking output, cross-entropy on counts for other spiking outputs, else
    /// TET.
    /// </summary>
    public Loss? Loss { get; init; }

    /// <summary>Sends no gradient through the spike in a neuron's reset.</summary>
    public bool DetachReset { get; init; }

    /// <summary>The weight of a penalty on each hidden layer's mean spike rate.</summary>
    public float RatePenalty { get; init; }

    /// <summary>
    /// If set, the penalty is on the square of each channel's distance from this rate, which also keeps channels from falling silent.
    /// </summary>
    public float? TargetRate { get; init; }

    /// <summary>The time constant of the kernel that <see cref="Rule.SpikeResponse"/> sends gradients to input spikes through.</summary>
    public float ResponseTau { get; init; } = 2.5f;
}
