using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>A finished network without weights, which <see cref="NetworkBuilder.Output"/> gives.</summary>
public sealed class NetworkDefinition
{
    internal NetworkDefinition(Graph graph) => Graph = graph;

    internal Graph Graph { get; }

    /// <summary>The network as IR text. Saved as an <c>.snn</c> file, it is a model for <c>snnc</c>.</summary>
    public override string ToString() => Graph.ToString();
}
