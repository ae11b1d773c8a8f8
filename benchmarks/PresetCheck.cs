using System.Diagnostics;
using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Benchmarks;

/// <summary>The largest presets are too slow for the test suite, so their check is here.</summary>
internal static class PresetCheck
{
    private const int Samples = 4, MostSteps = 150;

    /// <summary>Returns the exit code.</summary>
    public static int Print(IEnumerable<string> presets, IReadOnlyList<Rule> rules)
    {
        string cache = Directory.CreateTempSubdirectory("snnc-benchmark-").FullName;
        var options = new EngineOptions { Capacity = Samples, Cache = new CodeCache(cache) };
        Console.WriteLine($"| Preset | Rule | Compile, s | Steps to fit {Samples} samples | Loss before | Loss after |");
        Console.WriteLine("|---|---|---|---|---|---|");
        int failures = presets.Sum(preset => rules.Count(rule => !Overfit(preset, rule, options)));
        Directory.Delete(cache, recursive: true);
        return failures == 0 ? 0 : 1;
    }

    /// <summary>Trains by the preset's recipe until inference, with the norms' running statistics, gets every sample right.</summary>
    private static bool Overfit(string preset, Rule rule, EngineOptions options)
    {
        var blueprint = Blueprint.Of(preset, rule);
        long start = Stopwatch.GetTimestamp();
        Graph graph = blueprint.Build();
        (float penalty, float? target) = blueprint.Recipe.PenaltyFor(graph);
        var learning = new LearningOptions(rule) { Loss = blueprint.Loss, RatePenalty = penalty, TargetRate = target };
        using var network = new Synthetic(graph, options with { Learning = learning });
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        double before = network.Train(blueprint.Recipe.LearningRate), after = before;
        int steps = 1;
        bool fits = false;
        for (; steps < MostSteps && !fits; steps++)
        {
            after = network.Train(blueprint.Recipe.LearningRate);
            fits = after < before && network.IsRight() && network.InfersRight();
        }

        string outcome = fits ? $"{steps}" : "never";
        Console.WriteLine($"| {preset} | {Keywords.Of(rule, '-')} | {seconds:F1} | {outcome} | {before:F2} | {after:F2} |");
        return fits;
    }
}
