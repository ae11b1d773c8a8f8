using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Writes the method that tells the runtime about the network's input, probes, layers and parameters.</summary>
internal static class NetworkDescription
{
    public static void Write(CodeWriter code, Programs programs, LayoutAssignment layouts, ISet<string> selfUpdating)
    {
        Graph graph = programs.Inference;
        TensorType input = programs.Source.Input.Type;
        string outputSpikes = Code.Bool(graph[graph.Output].Type.Kind == Kind.Spikes);
        static string Probe(string name, Shape shape) => $"new({Names.Quote(name)}, {shape})";
        string Parameter(Node node)
        {
            Initializer start = ((Op.Parameter)node.Op).Initializer;
            string numbers = $"{Code.Float(start.Centre)}, {Code.Float(start.Spread)}, {Code.Float(programs.RateOf(node))}";
            return $"new({Names.Quote(node.Name)}, {node.Shape}, {numbers}, "
                + $"{layouts.OfParameter(node).ToCode()}, {Code.Bool(selfUpdating.Contains(node.Name))})";
        }

        code.Lines(
        [
            "private static NetworkInfo Describe() => new(",
            $"    timeSteps: {graph.TimeSteps}, InputKind.{KindOf(input)}, inputShape: {input.Shape}, outputSpikes: {outputSpikes},",
            $"    probes: {Code.List(programs.Probes.Select(probe => Probe(probe.Key, probe.Shape)))},",
            $"    layers: {Code.List(graph.Counters.Select(counter => Probe(counter.Key, graph[counter.Value].Shape)))},",
            "    parameters:",
            "    [",
            .. programs.Source.Parameters.Select(parameter => $"        {Parameter(parameter)},"),
            "    ]);",
        ]);
    }

    /// <summary>The member of the runtime's <c>InputKind</c> for an input.</summary>
    public static string KindOf(TensorType input) =>
        input.Extent == Extent.Constant ? "Static" : input.Kind == Kind.Spikes ? "Spikes" : "Sequence";
}
