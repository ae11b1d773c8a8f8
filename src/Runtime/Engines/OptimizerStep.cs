using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>How gradients become updates.</summary>
public enum Optimizer
{
    /// <summary>Adam with decoupled weight decay: betas 0.9 and 0.999, and epsilon 1e-8.</summary>
    AdamW,

    /// <summary>Stochastic gradient descent with momentum 0.9, and weight decay added to the gradient.</summary>
    Sgd,
}

/// <summary>
/// One update, as PyTorch makes it. <paramref name="Number"/> counts from 1. Gradients are scaled down to the norm
/// <paramref name="ClipNorm"/>, unless that is 0.
/// </summary>
internal readonly record struct OptimizerStep(Optimizer Optimizer, long Number, float LearningRate, float WeightDecay = 0, float ClipNorm = 0);

/// <summary>An <see cref="OptimizerStep"/> for one parameter, which a kernel can apply piece by piece while the gradient is in cache.</summary>
internal readonly struct Update
{
    private const float Beta1 = 0.9f, Beta2 = 0.999f, Epsilon = 1e-8f;

    // A weight that gets no gradient would decay its moments into denormals, which are many times slower.
    private const float Tiny = 1e-30f;

    private readonly bool isAdam;
    private readonly float rate, decay, epsilon;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Update(in OptimizerStep step, ParameterInfo parameter)
    {
        isAdam = step.Optimizer == Optimizer.AdamW;
        rate = step.LearningRate * parameter.Rate;
        decay = parameter.Decays ? step.WeightDecay : 0;
        if (!isAdam)
            return;

        // Both bias corrections fold into the rate and epsilon, which leaves one root and one division for each weight.
        double root = Math.Sqrt(1 - Math.Pow(Beta2, step.Number));
        (decay, rate, epsilon) = (1 - (rate * decay), (float)(rate * root / (1 - Math.Pow(Beta1, step.Number))), (float)(Epsilon * root));
    }

    /// <summary>Updates <paramref name="count"/> weights, a multiple of 16, and their moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ref float weight, ref float first, ref float second, ref float gradient, nuint count)
    {
        if (isAdam && Avx512F.IsSupported)
        {
            Vector512<float> keep = Vector512.Create(decay), step = Vector512.Create(rate), floor = Vector512.Create(epsilon), tiny = Vector512.Create(Tiny);
            for (nuint i = 0; i < count; i += 16)
            {
                Vector512<float> g = Vector512.LoadUnsafe(ref gradient, i);
                Vector512<float> m = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref first, i), Vector512.Create(Beta1), g * (1 - Beta1));
                Vector512<float> v = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref second, i), Vector512.Create(Beta2), Vector512.MultiplyAddEstimate(g * (1 - Beta2), g, tiny));
                (m & Vector512.GreaterThan(Vector512.Abs(m), tiny)).StoreUnsafe(ref first, i);
                v.StoreUnsafe(ref second, i);
                ((Vector512.LoadUnsafe(ref weight, i) * keep) - (step * m / (Vector512.Sqrt(v) + floor))).StoreUnsafe(ref weight, i);
            }
        }
        else
        {
            ApplyPortably(ref weight, ref first, ref second, ref gradient, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyPortably(ref float weight, ref float first, ref float second, ref float gradient, nuint count)
    {
        Vector<float> keep = new(decay), step = new(rate), floor = new(epsilon), tiny = new(Tiny);
        for (nuint i = 0; i < count; i += (nuint)Vector<float>.Count)
        {
            Vector<float> g = Vector.LoadUnsafe(ref gradient, i), w = Vector.LoadUnsafe(ref weight, i), m = Vector.LoadUnsafe(ref first, i) * Beta1;
            if (isAdam)
            {
                m += g * (1 - Beta1);
                Vector<float> v = (Vector.LoadUnsafe(ref second, i) * Beta2) + (g * (1 - Beta2) * g) + tiny;
                v.StoreUnsafe(ref second, i);
                w = (w * keep) - (step * m / (Vector.SquareRoot(v) + floor));
            }
            else
            {
                m += g + (keep * w);
                w -= step * m;
            }

            (m & Vector.GreaterThan<float>(Vector.Abs(m), tiny)).StoreUnsafe(ref first, i);
            w.StoreUnsafe(ref weight, i);
        }
    }
}
