using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>Runs an engine on an array, and gathers what <c>snnc run</c> writes.</summary>
internal static class RunOutput
{
    /// <summary>With labels, all samples make one training batch, so the engine must have room for them.</summary>
    public static (IReadOnlyList<TensorSource> Tensors, Results Results) Of(
        Engine engine, InputArray input, bool trace, int seed, FileLayout? layout)
    {
        int steps = engine.Info.TimeSteps;
        ProbeInfo[] probes = [.. engine.Info.Probes.Take(trace ? int.MaxValue : 1)];
        long elements = probes.Sum(probe => (long)probe.Size) * input.Count * steps;
        Limits.Check("the number of values to write", elements, 1, Math.Min(Array.MaxLength, MemoryBudget.Available / sizeof(float) / 2));
        float[][] values = [.. probes.Select(probe => new float[input.Count * steps * probe.Size])];

        var feeder = new Feeder(engine, input);
        feeder.Batch.Seed = (ulong)seed;
        int[] predictions = new int[input.Count];
        (double loss, long spikes) = (0, 0);
        foreach (int[] samples in Enumerable.Range(0, input.Count).Chunk(engine.Capacity))
        {
            feeder.Fill(samples);
            if (input.HasLabels)
                loss = engine.ComputeGradients(feeder.Batch);
            else
                engine.Infer(feeder.Batch);
            spikes += engine.SpikeCounts.Sum();
            for (int sample = 0; sample < samples.Length; sample++)
            {
                predictions[samples[sample]] = engine.Predict(sample);
                for (int i = 0; i < probes.Length; i++)
                    engine.Read(i, sample, values[i].AsSpan(samples[sample] * steps * probes[i].Size, steps * probes[i].Size));
            }
        }

        List<TensorSource> tensors =
            [.. probes.Select((probe, i) => new TensorSource(probe.Name, [input.Count, steps, .. probe.Shape], values[i]))];
        if (layout?.FromModel(values[0], input.Count, steps) is var (output, dims))
            tensors[0] = new TensorSource(tensors[0].Name, dims, output);
        if (input.HasLabels)
            tensors.AddRange([new TensorSource("loss", [], [(float)loss]), .. ModelFile.Tensors(engine, Slot.Gradient, "grad.")]);
        return (tensors, new Results
        {
            { "samples", input.Count },
            { "loss", input.HasLabels ? loss : null },
            { "spikes_per_sample", (double)spikes / input.Count },
            { "predictions", predictions },
            { "tensors", tensors.Select(tensor => tensor.Name).ToArray() },
        });
    }
}
