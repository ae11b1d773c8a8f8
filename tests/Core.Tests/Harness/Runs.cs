using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

/// <summary>Runs engines on plain arrays, and compares what they give.</summary>
internal static class Runs
{
    public static Batch Load(this Engine engine, Inputs inputs)
    {
        Batch batch = engine.NewBatch();
        batch.Resize(inputs.Count);
        batch.Seed = inputs.Seed;
        int length = inputs.Values.Length / inputs.Count;
        for (int sample = 0; sample < inputs.Count; sample++)
        {
            ReadOnlySpan<float> values = inputs.Values.AsSpan(sample * length, length);
            if (engine.Info.Input == InputKind.Spikes)
                Feeder.Pack(values, engine.Info.InputSize, batch.Spikes(sample));
            else
                values.CopyTo(batch.Values(sample));
            batch.Labels[sample] = inputs.Labels?[sample] ?? 0;
        }

        return batch;
    }

    public static float[] Probe(this Engine engine, int probe, int samples)
    {
        int length = engine.Info.TimeSteps * engine.Info.Probes[probe].Size;
        float[] values = new float[samples * length];
        for (int sample = 0; sample < samples; sample++)
            engine.Read(probe, sample, values.AsSpan(sample * length, length));
        return values;
    }

    /// <summary>The output, the loss, the gradients, the spike counts and the parameters after a training-mode pass.</summary>
    public static Dictionary<string, float[]> Gradients(this Engine engine, Inputs inputs)
    {
        Dictionary<string, float[]> results = new() { ["loss"] = [(float)engine.ComputeGradients(engine.Load(inputs))] };
        results["spike counts"] = [.. engine.SpikeCounts.Select(count => (float)count)];
        foreach ((int index, ProbeInfo probe) in engine.Info.Probes.Index())
            results[probe.Name] = engine.Probe(index, inputs.Count);
        foreach ((int index, ParameterInfo parameter) in engine.Info.Parameters.Index())
        {
            (string key, Slot slot) = parameter.IsTrainable ? ($"grad.{parameter.Name}", Slot.Gradient) : (parameter.Name, Slot.Value);
            results[key] = engine.Parameters.Read(slot, index);
        }

        return results;
    }

    public static Dictionary<string, float[]> Gradients(Model model, EngineOptions options, Inputs inputs)
    {
        using Engine engine = EngineFactory.Create(model, options with { Capacity = inputs.Count });
        return engine.Gradients(inputs);
    }

    /// <summary>
    /// Holds each tensor to 1e-3 of its largest value. A gradient that is zero in exact arithmetic gets the floor instead.
    /// </summary>
    public static void AssertClose(
        IReadOnlyDictionary<string, float[]> expected, IReadOnlyDictionary<string, float[]> actual, float floor = 0)
    {
        foreach ((string name, float[] values) in expected)
            AssertClose(values, actual[name], name, floor);
    }

    public static void AssertClose(float[] expected, float[] actual, string name = "the values", float floor = 0)
    {
        Assert.Equal(expected.Length, actual.Length);
        float tolerance = Math.Max(floor, 1e-3f * expected.Select(Math.Abs).DefaultIfEmpty().Max());
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance))
                Assert.Fail($"Element {i} of {name} is {actual[i]}, not {expected[i]} within {tolerance}.");
        }
    }
}
