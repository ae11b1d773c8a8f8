using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>Which nodes of a graph its tensors need.</summary>
internal static class Dependencies
{
    /// <summary>The first output that does not merely lead to another one.</summary>
    public static string MainOutput(GraphProto graph)
    {
        string[] outputs = [.. graph.Output.Select(output => output.Name)];
        HashSet<string> read = [.. Of(graph, outputs).SelectMany(node => node.Input)];
        return outputs.FirstOrDefault(output => !read.Contains(output)) ?? outputs[0];
    }

    /// <summary>The nodes that the given tensors need, in the graph's order. A subgraph may read any tensor around it.</summary>
    public static IReadOnlyList<NodeProto> Of(GraphProto graph, IEnumerable<string> tensors)
    {
        HashSet<string> needed = [.. tensors];
        List<NodeProto> nodes = [];
        bool IsNeeded(NodeProto node) => node.Output.Any(output => output.Length > 0 && needed.Contains(output));
        foreach (NodeProto node in graph.Node.Reverse().Where(IsNeeded))
        {
            GraphProto[] nested = [.. node.Attribute.Select(attribute => attribute.G).OfType<GraphProto>().SelectMany(OnnxFile.GraphsIn)];
            needed.UnionWith(nested.SelectMany(inner => inner.Node).Append(node).SelectMany(reader => reader.Input));
            needed.UnionWith(nested.SelectMany(inner => inner.Output).Select(output => output.Name));
            nodes.Add(node);
        }

        nodes.Reverse();
        return nodes;
    }
}
