using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// The losses of one sample, whose output and gradient are <paramref name="steps"/> rows of <paramref name="row"/> floats. Each writes
/// the gradient and returns the loss, both times <paramref name="share"/>. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct Losses(Cursor<float> output, Cursor<float> gradient, int steps, int row, int classes, int label, float share)
{
    private int Width => (classes + 15) & ~15;

    /// <summary>Cross-entropy at every step, and a pull of the outputs towards 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Tet(float lambda)
    {
        double entropy = 0;
        Vector<float> squares = Vector<float>.Zero;
        for (int step = 0; step < steps; step++)
        {
            float* o = output.Address + (step * row), d = gradient.Address + (step * row);
            entropy += Entropy(o, d, (1 - lambda) * share / steps);
            for (int k = 0; k < Width; k += Portable.Count)
            {
                Vector<float> gap = (Portable.Load(o + k) - Vector<float>.One) & PortableLanes.First(classes - k);
                squares += gap * gap;
                Portable.Store(Portable.Load(d + k) + (gap * (2 * lambda * share / (steps * classes))), d + k);
            }
        }

        return (((1 - lambda) * entropy) + (lambda * Vector.Sum(squares) / classes)) / steps * share;
    }

    /// <summary>Cross-entropy on the sum of the outputs over time, times <paramref name="scale"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double CrossEntropy(float scale)
    {
        SumSteps(scale);
        return Spread(Entropy(gradient.Address, gradient.Address, scale * share));
    }

    /// <summary>The squared distance of the spike counts from their targets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double EnhancedCount(int wanted, int unwanted)
    {
        SumSteps(1);
        double squares = 0;
        for (int k = 0; k < classes; k++)
        {
            float count = gradient[k], error = k == label ? Math.Min(count - wanted, 0) : Math.Max(count - unwanted, 0);
            squares += error * error;
            gradient[k] = error * share / (steps * Math.Max(count, 1));
        }

        return Spread(squares / (2 * steps));
    }

    /// <summary>Keeps only the gradient at the last step of the label's neuron, and only if it never fired.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SilentLabel(
        Cursor<ulong> spikes, int words, Cursor<float> gradient, Cursor<float> result, int steps, int row, int label)
    {
        int fired = 0, last = ((steps - 1) * row) + label;
        for (int step = 0; step < steps; step++)
            fired |= Events.Bit(spikes + (step * words), label);
        result.Take(steps * row).Clear();
        result[last] = fired == 0 ? gradient[last] : 0;
    }

    /// <summary>
    /// For x up to 0, within 3e-7, and never denormal. Vector.Exp is a call that stays unoptimised for the first thousands of batches.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Exp(Vector<float> x)
    {
        // Adding 1.5 * 2^23 rounds to a whole number, which is then in the low bits.
        Vector<float> rounder = new(12582912f), clamped = Vector.MaxNative(new Vector<float>(-60), x);
        Vector<float> shifted = (clamped * 1.44269504f) + rounder;
        Vector<float> r = clamped - ((shifted - rounder) * 0.693359375f) + ((shifted - rounder) * 2.12194440e-4f), square = r * r;
        Vector<float> high = new Vector<float>(1 / 24f) + (r * (1 / 120f)) + (square * (1 / 720f));
        Vector<float> middle = new Vector<float>(0.5f) + (r * (1 / 6f));
        Vector<float> power = Vector.AsVectorSingle((Vector.AsVectorInt32(shifted) + new Vector<int>(127)) << 23);
        return (Vector<float>.One + r + (square * (middle + (square * high)))) * power;
    }

    /// <summary>Writes scale * (softmax - one hot), which may overwrite the logits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Entropy(float* logits, float* d, float scale)
    {
        float top = logits[0], own = logits[label];
        for (int k = 1; k < classes; k++)
            top = float.MaxNative(top, logits[k]);
        Vector<float> sums = Vector<float>.Zero;
        for (int k = 0; k < Width; k += Portable.Count)
        {
            Vector<float> power = Exp(Portable.Load(logits + k) - new Vector<float>(top)) & PortableLanes.First(classes - k);
            sums += power;
            Portable.Store(power, d + k);
        }

        float sum = Vector.Sum(sums);
        for (int k = 0; k < Width; k += Portable.Count)
        {
            Vector<float> hot = Vector.AsVectorSingle(Vector.Equals(Vector<int>.Indices, new Vector<int>(label - k)));
            Portable.Store((Portable.Load(d + k) * (scale / sum)) - (hot & new Vector<float>(scale)), d + k);
        }

        return top + MathF.Log(sum) - own;
    }

    // The first row of the gradient holds the sums until it holds the gradient.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumSteps(float scale)
    {
        for (int k = 0; k < Width; k += Portable.Count)
        {
            Vector<float> sum = Vector<float>.Zero;
            for (int step = 0; step < steps; step++)
                sum += Portable.Load(output.Address + (step * row) + k);
            Portable.Store(sum * scale, gradient.Address + k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Spread(double loss)
    {
        for (int step = 1; step < steps; step++)
            gradient.Take(Width).CopyTo((gradient + (step * row)).Take(Width));
        return loss * share;
    }
}
