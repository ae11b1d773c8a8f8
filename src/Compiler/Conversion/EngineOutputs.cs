using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

internal static class EngineOutputs
{
    /// <summary>The output of each static sample as [step, ...]. A batch runs only when its first output is asked for.</summary>
    public static IEnumerable<float[]> Of(Engine engine, float[] samples)
    {
        Batch batch = engine.NewBatch();
        int size = engine.Info.InputSize, count = samples.Length / size;
        for (int first = 0; first < count; first += engine.Capacity)
        {
            batch.Resize(Math.Min(engine.Capacity, count - first));
            for (int sample = 0; sample < batch.Count; sample++)
                samples.AsSpan((first + sample) * size, size).CopyTo(batch.Values(sample));
            engine.Infer(batch);
            for (int sample = 0; sample < batch.Count; sample++)
            {
                float[] output = new float[engine.Info.TimeSteps * engine.Info.Output.Size];
                engine.Read(0, sample, output);
                yield return output;
            }
        }
    }
}
