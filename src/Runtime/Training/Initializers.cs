using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>
/// Starting weights. They depend on the seed and the parameter's name alone: not on the layout, or on the other parameters.
/// </summary>
internal static class Initializers
{
    public static void Initialize(Engine engine, int seed)
    {
        for (int i = 0; i < engine.Info.Parameters.Count; i++)
            engine.Parameters.Write(Slot.Value, i, Values(engine.Info.Parameters[i], seed));
    }

    public static float[] Values(ParameterInfo parameter, int seed) =>
        Values(parameter.Name, parameter.Size, parameter.Centre, parameter.Spread, seed);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Values(string name, int size, float centre, float spread, int seed)
    {
        SplitMix random = new SplitMix((ulong)seed).Fork(name);
        float[] values = new float[size];
        for (int i = 0; i < values.Length; i++)
            values[i] = centre + (spread * ((2 * random.NextSingle()) - 1));
        return values;
    }
}
