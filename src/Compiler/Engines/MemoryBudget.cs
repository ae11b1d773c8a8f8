using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Compiler;

/// <summary>Tells an engine's memory without allocating it, so that a run that would not fit is refused instead of killed.</summary>
internal static class MemoryBudget
{
    private const long ModestBytes = 128 << 20;

    /// <summary>The machine's memory, or the limit of the container or of the heap.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void Check(Graph graph, EngineOptions options)
    {
        long needed = Estimate(graph, options);
        if (needed > Available)
            throw Catalog.NeedsMoreMemory.With(needed / 1e6, options.Capacity, graph.TimeSteps, Available / 1e6).ToException();
    }

    /// <summary>Lowers the batch as far as keeps a large network over many steps within a modest memory.</summary>
    public static EngineOptions WithModestBatch(Graph graph, EngineOptions options)
    {
        long perSample = Estimate(graph, options with { Capacity = 2 }) - Estimate(graph, options with { Capacity = 1 });
        long affordable = Math.Max(ModestBytes / Math.Max(1, perSample), Math.Min(options.Threads, 4));
        return options with { Capacity = (int)Math.Min(affordable, options.Capacity) };
    }

    private static long Estimate(Graph graph, EngineOptions options)
    {
        // The interpreter keeps every value, and generated code little more than the currents.
        bool IsKept(Node node) =>
            node.Type.Extent != Extent.Shared && (options.Interpret || node.Op is Op.Input or Op.Linear or Op.AvgPool or Op.Add);
        long SizeOf(Node node) => (long)node.Shape.Size * (node.Type.Extent == Extent.Varying ? graph.TimeSteps : 1);

        // Training keeps a gradient and two moments for each weight, and about one gradient for each layer's current.
        bool trains = options.Learning is not null;
        long weights = graph.Parameters.Sum(parameter => (long)parameter.Shape.Size) * (trains ? 4 : 1);
        long perSample = HoistConstants.Run(graph).Nodes.Where(IsKept).Sum(SizeOf) * (trains ? 2 : 1);
        return (long)Math.Min(sizeof(float) * (weights + ((double)perSample * options.Capacity)), long.MaxValue / 2);
    }
}
