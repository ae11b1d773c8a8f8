using System.Diagnostics;
using Microsoft.ML.OnnxRuntime;
using SnnCompiler.Backends.Export;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Experiments;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Benchmarks;

/// <summary>A trained network on real samples: generated code against the faster form of our export in ONNX Runtime.</summary>
internal static class InferenceComparison
{
    private const int Samples = 100;

    public static void Print(IEnumerable<Workload> workloads, int pairs)
    {
        string folder = Directory.CreateTempSubdirectory("snnc-benchmark-").FullName;
        Console.WriteLine("| Workload | Batch | Generated code, samples/s | ONNX Runtime, samples/s | Its form | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (Workload workload in workloads)
        {
            Tool.Snnc(workload.Training("mpd-ed", folder), isQuiet: true);
            Model trained = ModelSource.Open(Path.Combine(folder, "model.safetensors"), new ModelOptions()).Load().Model;
            int? steps = trained.Graph.Input.Type.Extent == Extent.Varying ? workload.Steps : null;
            Dataset data = Datasets.Open(workload.Data, new DataOptions { Limit = Samples, Steps = steps }).Test;
            foreach (int batch in new[] { Workload.Batch, 1 })
                Console.WriteLine($"| {workload.Name} | {batch} | {Compare(Pipeline.Deployment.Run(trained), data, batch, pairs)} |");
        }

        Directory.Delete(folder, recursive: true);
    }

    private static string Compare(Model model, Dataset data, int batch, int pairs)
    {
        var runs = Enumerable.Range(0, pairs).Select(_ => (
            Ours: Generated(model, data, batch),
            Looped: OnnxRuntime(model, data, batch, unrolled: false),
            Unrolled: OnnxRuntime(model, data, batch, unrolled: true))).ToList();
        double ours = runs.Median(run => run.Ours), looped = runs.Median(run => run.Looped), unrolled = runs.Median(run => run.Unrolled);
        double ratio = runs.Median(run => run.Ours / Math.Max(run.Looped, run.Unrolled));
        return $"{ours:N0} | {Math.Max(looped, unrolled):N0} | {(looped > unrolled ? "loop" : "unrolled")} | {ratio:F1}x";
    }

    private static double Generated(Model model, Dataset data, int batch)
    {
        var options = new EngineOptions { Capacity = batch, Threads = Workload.Threads, WarmUp = true };
        using Engine engine = EngineFactory.Create(model, options);
        Batch[] batches = [.. Enumerable.Range(0, data.Count).Chunk(batch).Select(samples =>
        {
            var feeder = new Feeder(engine, data);
            feeder.Fill(samples);
            return feeder.Batch;
        })];
        float[] output = new float[engine.Info.TimeSteps * engine.Info.Output.Size];
        return SamplesPerSecond(data.Count, () =>
        {
            foreach (Batch next in batches)
            {
                engine.Infer(next);
                for (int sample = 0; sample < next.Count; sample++)
                    engine.Read(0, sample, output);
            }
        });
    }

    private static double OnnxRuntime(Model model, Dataset data, int batch, bool unrolled)
    {
        using SessionOptions options = OnnxRuntimeHost.Options(Workload.Threads);
        byte[] file = OnnxExporter.Export(model, new OnnxExportOptions { Unrolled = unrolled });
        using var session = new InferenceSession(file, options);
        long[] shape = [.. session.InputMetadata.Single().Value.Dimensions.Skip(1).Select(size => (long)size)];
        using var run = new RunOptions();
        int length = model.Graph.Input.Shape.Size * data.Steps;
        OrtValue[] batches = [.. Enumerable.Range(0, data.Count).Chunk(batch).Select(samples =>
        {
            float[] values = new float[samples.Length * length];
            foreach ((int place, int sample) in samples.Index())
                data.Read(sample, values.AsSpan(place * length, length));
            return OrtValue.CreateTensorValueFromMemory(values, [samples.Length, .. shape]);
        })];
        void Infer(OrtValue input) => session.Run(run, session.InputNames, [input], session.OutputNames).Dispose();
        double speed = SamplesPerSecond(data.Count, () => Array.ForEach(batches, Infer));
        Array.ForEach(batches, input => input.Dispose());
        return speed;
    }

    private static double SamplesPerSecond(int samples, Action pass)
    {
        pass();
        List<double> seconds = [];
        while (seconds.Sum() < 0.7)
        {
            long start = Stopwatch.GetTimestamp();
            pass();
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return samples / seconds.Median(time => time);
    }
}
