using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SnnCompiler.Runtime;

/// <summary>An <see cref="OptimizerStep"/> for one parameter, which a kernel applies in pieces while the gradient is in cache.</summary>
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
            WideAdam(ref weight, ref first, ref second, ref gradient, count);
        else if (isAdam)
            Adam(ref weight, ref first, ref second, ref gradient, count);
        else
            Sgd(ref weight, ref first, ref gradient, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Flushed(Vector<float> m) => m & Vector.GreaterThan<float>(Vector.Abs(m), new Vector<float>(Tiny));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WideAdam(ref float weight, ref float first, ref float second, ref float gradient, nuint count)
    {
        Vector512<float> keep = Vector512.Create(decay), step = Vector512.Create(rate), floor = Vector512.Create(epsilon);
        Vector512<float> beta1 = Vector512.Create(Beta1), beta2 = Vector512.Create(Beta2), tiny = Vector512.Create(Tiny);
        for (nuint i = 0; i < count; i += 16)
        {
            Vector512<float> g = Vector512.LoadUnsafe(ref gradient, i), square = Vector512.MultiplyAddEstimate(g * (1 - Beta2), g, tiny);
            Vector512<float> m = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref first, i), beta1, g * (1 - Beta1));
            Vector512<float> v = Vector512.MultiplyAddEstimate(Vector512.LoadUnsafe(ref second, i), beta2, square);
            (m & Vector512.GreaterThan(Vector512.Abs(m), tiny)).StoreUnsafe(ref first, i);
            v.StoreUnsafe(ref second, i);
            ((Vector512.LoadUnsafe(ref weight, i) * keep) - (step * m / (Vector512.Sqrt(v) + floor))).StoreUnsafe(ref weight, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Adam(ref float weight, ref float first, ref float second, ref float gradient, nuint count)
    {
        Vector<float> keep = new(decay), step = new(rate), floor = new(epsilon), beta1 = new(Beta1), beta2 = new(Beta2), tiny = new(Tiny);
        for (nuint i = 0; i < count; i += (nuint)Vector<float>.Count)
        {
            Vector<float> g = Vector.LoadUnsafe(ref gradient, i), square = Vector.MultiplyAddEstimate(g * (1 - Beta2), g, tiny);
            Vector<float> m = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref first, i), beta1, g * (1 - Beta1));
            Vector<float> v = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref second, i), beta2, square);
            Flushed(m).StoreUnsafe(ref first, i);
            v.StoreUnsafe(ref second, i);
            ((Vector.LoadUnsafe(ref weight, i) * keep) - (step * m / (Vector.SquareRoot(v) + floor))).StoreUnsafe(ref weight, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sgd(ref float weight, ref float velocity, ref float gradient, nuint count)
    {
        for (nuint i = 0; i < count; i += (nuint)Vector<float>.Count)
        {
            Vector<float> w = Vector.LoadUnsafe(ref weight, i);
            Vector<float> m = (Vector.LoadUnsafe(ref velocity, i) * Beta1) + (Vector.LoadUnsafe(ref gradient, i) + (w * decay));
            Flushed(m).StoreUnsafe(ref velocity, i);
            (w - (m * rate)).StoreUnsafe(ref weight, i);
        }
    }
}
