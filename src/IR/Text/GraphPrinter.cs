using System.Text;

namespace SnnCompiler.IR;

/// <summary>Writes the text form of a graph, which <see cref="GraphParser"/> reads back.</summary>
internal static class GraphPrinter
{
    public const int FormatVersion = 1;

    public static string Print(Graph graph)
    {
        var text = new StringBuilder($"snn {Numbers.Format(FormatVersion)}\n");
        text.Append($"network {Names.Quote(graph.Name)} steps {Numbers.Format(graph.TimeSteps)}\n\n");
        Dictionary<string, string> neurons = PrintNeurons(graph, text);
        foreach (Node node in graph.Nodes)
        {
            string operands = string.Join(",", node.Operands.Select(operand => $" {Names.Value(operand)}"));
            string op = node.Op is Op.Neuron ? $"neuron({Names.Quote(neurons[node.Name])})" : OpPrinter.Head(node.Op);
            string notes = Note("kernel", node.Kernel) + Note("buffer", node.Buffer);
            text.Append($"{Names.Value(node.Name)} = {op}{operands} : {node.Type}{notes}{OpPrinter.Body(node.Op)}\n");
        }

        text.Append($"\noutput {Names.Value(graph.Output)}\n");
        foreach ((string keyword, IReadOnlyList<Binding> bindings) in new[]
            { ("gradient", graph.Gradients), ("update", graph.Updates), ("probe", graph.Probes), ("count", graph.Counters) })
        {
            foreach (Binding binding in bindings)
                text.Append($"{keyword} {Names.Quote(binding.Key)} = {Names.Value(binding.Value)}\n");
        }

        return text.ToString();
    }

    /// <summary>Prints each distinct neuron once, and gives the name that each layer refers to it by.</summary>
    private static Dictionary<string, string> PrintNeurons(Graph graph, StringBuilder text)
    {
        Dictionary<string, string> definitions = [], byLayer = [];
        foreach (Node node in graph.Nodes)
        {
            if (node.Op is not Op.Neuron(var model))
                continue;
            string body = NeuronBody(model), name = model.Name;
            for (int suffix = 2; definitions.TryGetValue(name, out string? other) && other != body; suffix++)
                name = $"{model.Name}.{Numbers.Format(suffix)}";
            if (!definitions.ContainsKey(name))
                text.Append($"neuron {Names.Quote(name)} {{\n{body}}}\n\n");
            (definitions[name], byLayer[node.Name]) = (body, name);
        }

        return byLayer;
    }

    private static string NeuronBody(NeuronModel model)
    {
        List<string> lines = [];
        if (model.Parameters.Count > 0)
            lines.Add($"parameter {string.Join(", ", model.Parameters)}");
        if (model.States.Count > 0)
            lines.Add($"state {string.Join(", ", model.States)}");
        lines.AddRange(model.Update.Select(update => $"update {update.Variable} = {update.Value}"));
        if (model.Fire is not null)
            lines.Add($"fire {model.Fire.Condition}");
        if (!model.EmitsSpikes)
            lines.Add($"output {model.Output}");
        lines.AddRange(model.Reset.Select(reset => $"reset {reset.Variable} = {reset.Value}"));
        return string.Concat(lines.Select(line => $"  {line}\n"));
    }

    private static string Note(string keyword, int? number) => number is { } value ? $" {keyword} {Numbers.Format(value)}" : "";
}
