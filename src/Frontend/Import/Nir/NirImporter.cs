using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>The Euler step in seconds, and the number of steps. Null takes what the file stores, or else a guess.</summary>
internal sealed record NirOptions(double? Dt = null, int? TimeSteps = null);

/// <summary>
/// An imported graph. Without <paramref name="HasTimeSteps"/>, its number of steps is a placeholder for the data to replace.
/// </summary>
internal sealed record NirImport(Model Model, double Dt, bool HasTimeSteps);

/// <summary>Imports a graph in the Neuromorphic Intermediate Representation. The edges into a node are summed.</summary>
internal static class NirImporter
{
    private const int PlaceholderSteps = 30;

    public static NirImport Import(string path, NirOptions options, Action<Diagnostic> report) =>
        Import(NirReader.Read(path), Path.GetFileNameWithoutExtension(path), options, report);

    public static NirImport Import(NirNode root, string name, NirOptions options, Action<Diagnostic> report)
    {
        // A file that turns out to be faulty gets its error alone.
        List<Diagnostic> remarks = [];
        var graph = new NirGraph(root, remarks.Add);
        RequireKnownTypes(graph);

        var metadata = NirMetadata.Of(root);
        double dt = NirMetadata.CheckDt(options.Dt ?? metadata.Dt ?? GuessDt(graph, remarks.Add));
        int? steps = options.TimeSteps ?? metadata.TimeSteps;
        var builder = new ModelBuilder(name, steps ?? PlaceholderSteps);
        Node input = builder.Input(new TensorType(InputShape(graph), metadata.InputKind, metadata.InputExtent));
        Model model = builder.ToModel(Wire(graph, builder, input, new NirLayers(builder, dt, remarks.Add)));
        remarks.ForEach(report);
        return new NirImport(model, dt, steps is not null);
    }

    private static void RequireKnownTypes(NirGraph graph)
    {
        Diagnostic[] faults = [.. graph.Nodes.Values.Where(node => !NirLayers.Types.Contains(node.Type))
            .Select(node => Catalog.UnsupportedNirNode.With(node.Name, node.Type, string.Join(", ", NirLayers.Types)))];
        if (faults.Length > 0)
            throw new CompileException(faults);
    }

    /// <summary>Libraries that count time in steps write no time constants, or ones of a second and more.</summary>
    private static double GuessDt(NirGraph graph, Action<Diagnostic> report)
    {
        bool countsSteps = graph.Nodes.Values.SelectMany(node => NirNeurons.TimeConstants.Select(node.Optional))
            .All(tau => tau?.Values.All(value => Math.Abs(value) >= 1) ?? true);
        double dt = countsSteps ? 1 : NirMetadata.CommonDt;
        report(Catalog.AssumedTimeStep.With(dt));
        return dt;
    }

    private static Shape InputShape(NirGraph graph)
    {
        NirNode node = graph.Input;
        IReadOnlyList<int>? weight = node.Optional("weight")?.Dims;
        int[] dims = node.Type switch
        {
            "Input" => node.Ints("shape"),
            "Affine" or "Linear" when weight is [.., var inputs] => [inputs],
            "Conv1d" or "Conv2d" when weight is [_, var channels, ..] && node.Ints("input_shape") is { } plane =>
                [channels * (node.Ints("groups")?[0] ?? 1), .. plane],
            _ => null,
        } ?? throw node.Malformed($"starts the graph, but does not give the shape of its input");

        // Some exporters keep the batch of one that they traced with.
        static int RankOf(NirNode layer) => layer.Type switch { "Conv2d" or "SumPool2d" or "AvgPool2d" => 3, "Conv1d" => 2, _ => 1 };
        int rank = graph.Nodes.Values.Max(RankOf);
        return new Shape(dims.SkipWhile((length, axis) => length == 1 && dims.Length - axis > rank && dims.Length != 3));
    }

    private static Node Wire(NirGraph graph, ModelBuilder builder, Node input, NirLayers layers)
    {
        var order = NirOrder.Of(graph.Input.Name, graph.Edges);
        ILookup<string, NirEdge> arriving = graph.Edges.OrderBy(edge => edge.From, StringComparer.Ordinal).ToLookup(edge => edge.To);
        IEnumerable<string> needed = order.Nodes.SelectMany(name => arriving[name]).Select(edge => edge.From).Append(graph.Output.Name);
        if (needed.Except(order.Nodes).FirstOrDefault() is { } stray)
            throw NirGraph.Malformed($"no path leads from the input to node '{stray}'");

        var values = new Dictionary<string, Node>();
        List<(Node Delay, NirEdge Edge)> cycles = [];
        Node Fitted(NirEdge edge, Shape shape)
        {
            (Node value, NirNode reader) = (values[edge.From], graph.Nodes[edge.To]);
            return value.Shape.Size == shape.Size
                ? builder.Shaped(value, shape)
                : throw reader.Malformed($"sums an input of shape {shape} with one of shape {value.Shape} from '{edge.From}'");
        }

        foreach (string name in order.Nodes)
        {
            NirEdge[] forward = [.. arriving[name].Where(edge => !order.Closing.Contains(edge))];
            List<Node> terms = forward.Length == 0 ? [input] : [.. forward.Select(edge => Fitted(edge, values[forward[0].From].Shape))];
            foreach (NirEdge edge in arriving[name].Where(order.Closing.Contains))
            {
                terms.Add(builder.Open(builder.FreshName($"{edge.From}.before"), new Op.Delay(terms[0].Shape)));
                cycles.Add((terms[^1], edge));
            }

            values[name] = layers.Add(graph.Nodes[name], terms is [var only] ? only : builder.AddFresh($"{name}.sum", new Op.Add(), terms));
        }

        foreach ((Node delay, NirEdge edge) in cycles)
            builder.Connect(delay, Fitted(edge, delay.Shape));
        return values[graph.Output.Name];
    }
}
