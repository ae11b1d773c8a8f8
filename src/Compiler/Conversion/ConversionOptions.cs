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

    /// <summary>An engine with a batch that keeps a large network over many steps within a modest memory.</summary>
    public EngineOptions EngineFor(Graph graph)
    {
        const long Memory = 128 << 20;
        var options = new EngineOptions { Threads = Threads, Interpret = Interpret, Capacity = 1 };
        long perSample = EngineFactory.EstimateBytes(graph, options with { Capacity = 2 }) - EngineFactory.EstimateBytes(graph, options);
        return options with { Capacity = (int)Math.Clamp(Memory / Math.Max(1, perSample), Math.Min(Threads, 4), 50) };
    }
}
