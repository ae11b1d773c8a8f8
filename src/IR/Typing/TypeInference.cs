namespace SnnCompiler.IR;

internal static class TypeInference
{
    /// <summary>Types every node. Around a cycle it assumes spikes, and widens the kinds until they agree.</summary>
    public static IEnumerable<Node> Settle(IReadOnlyList<Region> regions)
    {
        List<Node> nodes = [.. regions.SelectMany(region => region.Nodes)];
        Dictionary<string, TensorType> types = nodes.ToDictionary(node => node.Name, node => node.Type with { Kind = Kind.Spikes });
        foreach (Region region in regions)
        {
            bool changed;
            do
            {
                changed = false;
                foreach (Node node in region.Nodes)
                {
                    TensorType type = TypeRules.Infer(node.Name, node.Op, [.. node.Operands.Select(operand => types[operand])]);
                    changed |= type != types[node.Name];
                    types[node.Name] = type;
                }
            }
            while (changed && region.IsCycle);
        }

        return nodes.Select(node => node with { Type = types[node.Name] });
    }
}
