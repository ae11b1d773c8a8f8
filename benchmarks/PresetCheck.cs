using System.Diagnostics;
using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Benchmarks;

/// <summary>The largest presets are too slow for the test suite, so their check is here.</summary>
internal static class PresetCheck
{
    private const int Samples = 4, MostSteps = 150;

    public static int Print()
    {
        string cache = Directory.CreateTempSubdirectory("snnc-benchmark-").FullName;
        int failures = 0;
        Console.WriteLine($"| Preset | Rule | Compile, s | Steps to fit {Samples} samples | Loss before | Loss after |\n|---|---|---|---|---|---|");
        foreach ((Preset preset, Rule rule) in Presets.All.SelectMany(preset => new[] { Rule.MpdEd, Rule.StdEd }.Select(rule => (preset, rule))))
        {
            var blueprint = Blueprint.Of(preset.Name, rule);
            long start = Stopwatch.GetTimestamp();
            using var network = new Synthetic(blueprint.Build(), new EngineOptions { Learning = new LearningOptions(rule) { Loss = blueprint.Loss }, Capacity = Samples, Cache = new CodeCache(cache) });
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            double Step() => network.Train(blueprint.Recipe.LearningRate, blueprint.Recipe.UsesSgd ? Optimizer.Sgd : Optimizer.AdamW);
            bool Fits() => Enumerable.Range(0, Samples).All(sample => network.Engine.Predict(sample) == network.Batch.Labels[sample]);

            double before = Step(), after = before;
            int steps = 1;
            for (; steps < MostSteps && !(Fits() && after < before); steps++)
                after = Step();
            failures += Fits() ? 0 : 1;
            Console.WriteLine($"| {preset.Name} | {Keywords.Of(rule, '-')} | {seconds:F1} | {(Fits() ? $"{steps}" : "never")} | {before:F2} | {after:F2} |");
        }

        Directory.Delete(cache, recursive: true);
        return failures == 0 ? 0 : 1;
    }
}
