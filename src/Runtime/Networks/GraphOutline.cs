namespace SnnCompiler.Runtime;

/// <summary>
/// Tells from their IR text whether two networks compute the same from the same weights. Shapes alone cannot: under another rule or
/// number of steps, a notation has the same parameters but other neurons.
/// </summary>
internal static class GraphOutline
{
    // These leave the result alone, or differ with how the network was fed and trained.
    private static readonly string[] Neutral = ["input", "parameter", "repeat", "reshape", "dropout"];

    public static (string First, string Second)? FirstDifference(string first, string second) =>
        Of(first).Zip(Of(second)).Where(pair => pair.First != pair.Second).Cast<(string, string)?>().FirstOrDefault();

    // The first line holds the version. The closing word tells a graph from a longer one that starts alike.
    private static IEnumerable<string> Of(string graph) =>
        graph.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Skip(1).Select(Essence).OfType<string>().Append("nothing");

    private static string? Essence(string line)
    {
        if (line.StartsWith("network ", StringComparison.Ordinal))
            return $"{line[(line.LastIndexOf(' ') + 1)..]} steps";
        if (!line.StartsWith('%') || line.Split(" = ", 2) is not [var name, var definition])
            return line;

        // Operands and types follow from the layers, but for the input scaling and the neutral operations between them.
        string op = definition.Split([" %", " : "], 2, StringSplitOptions.None)[0];
        string body = definition.LastIndexOf(" { ", StringComparison.Ordinal) is >= 0 and int start ? definition[start..] : "";
        return name == $"%{ChannelScaling.Layer}" || Neutral.Contains(op.Split('(')[0]) ? null : $"{name} = {op}{body}";
    }
}
