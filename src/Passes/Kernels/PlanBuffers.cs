using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Gives a buffer to each per-sample value that must be in memory, and reuses a buffer once its last reader has run. A value that
/// lives only inside a fused kernel gets none.
/// <code>%a = ...; %b = f %a; %c = g %b  =>  %a buffer 0; %b buffer 1; %c buffer 0</code>
/// </summary>
internal static class PlanBuffers
{
    public static Graph Run(Graph graph)
    {
        IReadOnlyDictionary<string, Lifetime> lifetimes = Lifetime.Of(graph);
        List<Buffer> buffers = [];
        int? Assign(Node node)
        {
            if (node.Type.Extent == Extent.Shared || !graph.IsStored(node))
                return null;

            // Spikes take a bit each. Sizes must be alike, or a small value would tie up a large buffer.
            long size = (long)node.Shape.Size * (node.Type.Extent == Extent.Varying ? graph.TimeSteps : 1) * (node.Type.Kind == Kind.Spikes ? 1 : 32);
            Lifetime lifetime = lifetimes[node.Name];
            Buffer? free = buffers.Where(buffer => buffer.BusyUntil < lifetime.First && buffer.Size <= 8 * size && size <= 8 * buffer.Size)
                .OrderBy(buffer => Math.Abs(buffer.Size - size)).ThenByDescending(buffer => buffer.BusyUntil).FirstOrDefault();
            if (free is null)
                buffers.Add(free = new Buffer());
            (free.Size, free.BusyUntil) = (Math.Max(free.Size, size), lifetime.Last);
            return buffers.IndexOf(free);
        }

        return graph.WithNodes(graph.Nodes.Select(node => node with { Buffer = Assign(node) }));
    }

    private sealed class Buffer
    {
        public long Size { get; set; }

        public int BusyUntil { get; set; }
    }
}
