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

/// <summary>A trained network on real samples, in generated code and as our export in ONNX Runtime, which gets the faster of its two forms.</summary>
internal static class InferenceComparison
{
    private const int Samples = 100;

    public static void Print(IEnumerable<Workload> workloads, int pairs)
    {
        string folder = Directory.CreateTempSubdirectory("snnc-benchmark-").FullName;
        Console.WriteLine("| Workload | Batch | Generated code, samples/s | ONNX Runtime, samples/s | Its form | Ratio |\n|---|---|---|---|---|---|");
        foreach (Workload workload in workloads)
        {
            Tool.Snnc(workload.Training("mpd-ed", folder), isQuiet: true);
            Model model = Pipeline.Deployment.Run(ModelSource.Open(Path.Combine(folder, "model.safetensors"), new ModelOptions()).Load().Model);
            bool isSequence = model.Graph.Input.Type.Extent == Extent.Varying;
            Dataset data = Datasets.Open(workload.Data, new DataOptions { Limit = Samples, Steps = isSequence ? workload.Steps : null }).Test;
            foreach (int batch in new[] { Workload.Batch, 1 })
            {
                var runs = Enumerable.Range(0, pairs).Select(_ => (
                    Ours: Generated(model, data, batch), Looped: OnnxRuntime(model, data, batch, unrolled: false), Unrolled: OnnxRuntime(model, data, batch, unrolled: true))).ToList();
                double looped = Workload.Median(runs.Select(run => run.Looped)), unrolled = Workload.Median(runs.Select(run => run.Unrolled));
                Console.WriteLine($"| {workload.Name} | {batch} | {Workload.Median(runs.Select(run => run.Ours)):N0} | {Math.Max(looped, unrolled):N0} "
                    + $"| {(looped > unrolled ? "loop" : "unrolled")} | {Workload.Median(runs.Select(run => run.Ours / Math.Max(run.Looped, run.Unrolled))):F1}x |");
            }
        }

        Directory.Delete(folder, recursive: true);
    }

    private static double Generated(Model model, Dataset data, int batch)
    {
        using Engine engine = EngineFactory.Create(model, new EngineOptions { Capacity = batch, Threads = Workload.Threads, WarmUp = true });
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
        using var session = new InferenceSession(OnnxExporter.Export(model, new OnnxExportOptions { Unrolled = unrolled }), options);
        using var run = new RunOptions();
        int length = model.Graph.Input.Shape.Size * data.Steps;
        OrtValue[] batches = [.. Enumerable.Range(0, data.Count).Chunk(batch).Select(samples =>
        {
            float[] values = new float[samples.Length * length];
            foreach ((int place, int sample) in samples.Index())
                data.Read(sample, values.AsSpan(place * length, length));
            return OrtValue.CreateTensorValueFromMemory(values, [samples.Length, .. session.InputMetadata.Single().Value.Dimensions.Skip(1).Select(size => (long)size)]);
        })];
        double speed = SamplesPerSecond(data.Count, () => Array.ForEach(batches, input => session.Run(run, session.InputNames, [input], session.OutputNames).Dispose()));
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

        return samples / Workload.Median(seconds);
    }
}
