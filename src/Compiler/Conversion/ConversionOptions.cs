using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

/// <summary>What a user may fix of a conversion. Whatever is null is searched for on the calibration data.</summary>
internal sealed record ConversionOptions
{
    /// <summary>A name or numbers that <see cref="DataScaling.Parse"/> takes.</summary>
    public string? Scaling { get; init; }

    public int? TimeSteps { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public bool Interpret { get; init; }

    /// <summary>Sees the model after each pass.</summary>
    public Action<string, Model>? AfterPass { get; init; }

    public EngineOptions EngineFor(Graph graph) =>
        MemoryBudget.WithModestBatch(graph, new EngineOptions { Threads = Threads, Interpret = Interpret });
}
