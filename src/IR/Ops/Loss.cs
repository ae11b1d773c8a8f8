namespace SnnCompiler.IR;

/// <summary>The loss of one sample, given its label and its output O at every step.</summary>
internal abstract record Loss
{
    /// <summary>Temporal efficient training: (1 - lambda) * the mean over steps of cross-entropy + lambda * mean((O - 1)^2).</summary>
    public sealed record Tet(float Lambda = 0.05f) : Loss;

    /// <summary>
    /// The squared shortfall of the label's spike count from <paramref name="Wanted"/>, and the others' excess over
    /// <paramref name="Unwanted"/>.
    /// </summary>
    public sealed record EnhancedCount(int Wanted, int Unwanted) : Loss
    {
        public static EnhancedCount For(int steps) => steps <= 5 ? new(steps, 1) : new(Math.Max(5, steps / 2), steps < 20 ? 1 : 2);
    }

    /// <summary>Cross-entropy on the mean of O over time, or on its sum: the spike counts.</summary>
    public sealed record CrossEntropy(bool OnMean) : Loss;
}
