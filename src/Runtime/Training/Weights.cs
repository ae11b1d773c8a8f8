using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SnnCompiler.Runtime;

/// <summary>Work on all of an engine's weights at once, in the kernels' layout, which is padded to whole vectors.</summary>
internal static class Weights
{
    public static float[] Copy(Engine engine) => engine.Parameters.All(Slot.Value).ToArray();

    /// <summary>Returns the optimiser to its start.</summary>
    public static void ForgetMoments(Engine engine)
    {
        engine.Parameters.All(Slot.FirstMoment).Clear();
        engine.Parameters.All(Slot.SecondMoment).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreFinite(Engine engine)
    {
        // Zero times infinity or NaN is NaN, which survives the sum.
        Vector<float> sum = default;
        foreach (Vector<float> weights in Vectors(engine.Parameters.All(Slot.Value)))
            sum += weights * 0;
        return Vector.Sum(sum) == 0;
    }

    /// <summary>Makes the weights the last of the <paramref name="count"/> snapshots in <paramref name="mean"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddToMean(Engine engine, float[] mean, int count)
    {
        Span<Vector<float>> weights = Vectors(engine.Parameters.All(Slot.Value)), means = Vectors(mean);
        for (int i = 0; i < means.Length; i++)
            means[i] += (weights[i] - means[i]) * (1f / count);
    }

    /// <summary>Exchanges the weights with a copy, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Swap(Engine engine, float[]? copy)
    {
        Span<Vector<float>> weights = Vectors(engine.Parameters.All(Slot.Value)), others = Vectors(copy);
        for (int i = 0; i < others.Length; i++)
            (weights[i], others[i]) = (others[i], weights[i]);
    }

    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);
}
