using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

/// <summary>Refuses a run that would not fit, before the system kills it for that.</summary>
internal static class MemoryBudget
{
    /// <summary>The machine's memory, or the limit of the container or of the heap.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void Check(Graph graph, EngineOptions options)
    {
        long needed = EngineFactory.EstimateBytes(graph, options);
        if (needed > Available)
            throw Catalog.NeedsMoreMemory.With(needed / 1e6, options.Capacity, graph.TimeSteps, Available / 1e6).ToException();
    }
}
