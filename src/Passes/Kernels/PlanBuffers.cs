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

            // Only values of one size share, so that each sample stays at one address, and in the cache of one core.
            var size = (node.Shape.Size, node.Type.Extent, node.Type.Kind == Kind.Spikes);
            Lifetime lifetime = lifetimes[node.Name];
            Buffer? free = buffers.Where(buffer => buffer.BusyUntil < lifetime.First && buffer.Size == size)
                .OrderByDescending(buffer => buffer.BusyUntil).FirstOrDefault();
            if (free is null)
                buffers.Add(free = new Buffer(size));
            free.BusyUntil = lifetime.Last;
            return buffers.IndexOf(free);
        }

        return graph.WithNodes(graph.Nodes.Select(node => node with { Buffer = Assign(node) }));
    }

    private sealed class Buffer((int, Extent, bool) size)
    {
        public (int Elements, Extent Extent, bool IsBits) Size => size;

        public int BusyUntil { get; set; }
    }
}
