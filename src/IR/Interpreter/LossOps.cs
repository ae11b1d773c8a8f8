namespace SnnCompiler.IR;

/// <summary>The losses of one sample.</summary>
internal sealed class LossOps(Tensor output, int sample, int label, int steps)
{
    private readonly int classes = output.Shape.Size;

    /// <summary>Writes the gradient and returns the loss, both times <paramref name="share"/>.</summary>
    public double Differentiate(Loss loss, Tensor result, double share)
    {
        (double value, Func<int, int, double> gradient) = loss switch
        {
            Loss.Tet tet => Tet(tet.Lambda),
            Loss.EnhancedCount count => EnhancedCount(count),
            Loss.CrossEntropy entropy => CrossEntropy(entropy.OnMean ? 1.0 / steps : 1),
            _ => throw new ArgumentOutOfRangeException(nameof(loss)),
        };
        for (int step = 0; step < steps; step++)
        {
            for (int k = 0; k < classes; k++)
                result.At(sample, step)[k] = (float)(gradient(step, k) * share);
        }

        return value * share;
    }

    public void SilentLabel(Tensor gradient, Tensor result)
    {
        if (Count(label) == 0)
            result.At(sample, steps - 1)[label] = gradient.At(sample, steps - 1)[label];
    }

    private (double, Func<int, int, double>) Tet(double lambda)
    {
        double[][] logits = [.. Enumerable.Range(0, steps).Select(step => PerClass(k => output.At(sample, step)[k]))];
        (double Loss, double[] Gradient)[] entropies = [.. logits.Select(Entropy)];
        double meanEntropy = entropies.Average(entropy => entropy.Loss);
        double meanSquare = logits.SelectMany(row => row).Average(o => (o - 1) * (o - 1));
        double Gradient(int step, int k) =>
            (((1 - lambda) * entropies[step].Gradient[k]) + (lambda * 2 * (logits[step][k] - 1) / classes)) / steps;
        return (((1 - lambda) * meanEntropy) + (lambda * meanSquare), Gradient);
    }

    private (double, Func<int, int, double>) EnhancedCount(Loss.EnhancedCount loss)
    {
        double[] counts = PerClass(Count);
        double[] errors = PerClass(k => k == label ? Math.Min(counts[k] - loss.Wanted, 0) : Math.Max(counts[k] - loss.Unwanted, 0));
        return (errors.Sum(error => error * error) / (2 * steps), (_, k) => errors[k] / (steps * Math.Max(counts[k], 1)));
    }

    private (double, Func<int, int, double>) CrossEntropy(double scale)
    {
        (double value, double[] gradient) = Entropy(PerClass(k => Count(k) * scale));
        return (value, (_, k) => gradient[k] * scale);
    }

    private (double Loss, double[] Gradient) Entropy(double[] logits)
    {
        double top = logits.Max(), logSum = top + Math.Log(logits.Sum(logit => Math.Exp(logit - top)));
        return (logSum - logits[label], PerClass(k => Math.Exp(logits[k] - logSum) - (k == label ? 1 : 0)));
    }

    private double Count(int k) => Enumerable.Range(0, steps).Sum(step => (double)output.At(sample, step)[k]);

    private double[] PerClass(Func<int, double> value) => [.. Enumerable.Range(0, classes).Select(value)];
}
