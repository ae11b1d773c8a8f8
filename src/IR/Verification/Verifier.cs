namespace SnnCompiler.IR;

/// <summary>Checks what every pass may assume of a graph, and must leave true.</summary>
internal static class Verifier
{
    public static void Verify(Graph graph)
    {
        VerifyNames(graph);
        VerifyOrder(graph);
        foreach (Node node in graph.Nodes)
        {
            TensorType type = TypeRules.Infer(node.Name, node.Op, [.. graph.OperandsOf(node).Select(operand => operand.Type)]);
            Require(type == node.Type, $"{node.Name} is declared as {node.Type}, but is {type}");
            long overTime = (long)type.Shape.Size * graph.TimeSteps;
            if (type.Extent == Extent.Varying)
                Limits.Check($"the size of {node.Name} over all steps", overTime, 1, Limits.ElementsOverTime);
            ScopeVerifier.Verify(node);
        }

        Require(graph[graph.Output].Type.Extent == Extent.Varying, $"the output {graph.Output} must vary over time");
        foreach (Binding binding in graph.Gradients.Concat(graph.Updates))
        {
            bool fits = graph.Contains(binding.Key) && graph[binding.Key] is { Op: Op.Parameter } parameter
                && parameter.Type == graph[binding.Value].Type;
            Require(fits, $"{binding.Value} is bound to {binding.Key}, which is not a parameter of its shape");
        }

        foreach (Binding counter in graph.Counters)
            Require(graph[counter.Value].Type.Kind == Kind.Spikes, $"{counter.Value} is counted, but does not hold spikes");
        VerifyBuffers(graph);
    }

    /// <summary>Checks that each weight belongs to a parameter and has its size.</summary>
    public static void Verify(Model model)
    {
        foreach (KeyValuePair<string, float[]> weight in model.Weights)
        {
            CompileException Fault(string reason) => Catalog.BadWeights.With(weight.Key, reason).ToException();
            if (!model.Graph.Contains(weight.Key) || model.Graph[weight.Key].Op is not Op.Parameter { Shape: var shape })
                throw Fault("is not in the network");
            if (weight.Value.Length != shape.Size)
                throw Fault($"has the shape {shape}, but is given {weight.Value.Length} values");
        }
    }

    private static void VerifyNames(Graph graph)
    {
        var names = new HashSet<string>();
        foreach (Node node in graph.Nodes)
            Require(names.Add(node.Name), $"the name {node.Name} is used twice");
        foreach (string name in graph.Nodes.SelectMany(node => node.Operands).Concat(graph.Roots))
            Require(names.Contains(name), $"{name} is used but never defined");
        Require(graph.Nodes.Count(node => node.Op is Op.Input) == 1, $"the network must have exactly one input");
    }

    private static void VerifyOrder(Graph graph)
    {
        var defined = new HashSet<string>();
        foreach (Node node in graph.Nodes)
        {
            string? early = node.CrossesSteps() ? null : node.Operands.FirstOrDefault(operand => !defined.Contains(operand));
            Require(early is null, $"{node.Name} reads {early} before it is defined, which only a delay may do");
            defined.Add(node.Name);
        }

        IReadOnlyList<Region> regions = Schedule.Regions(graph.Nodes);
        bool isScheduled = regions.SelectMany(region => region.Nodes).SequenceEqual(graph.Nodes);
        Require(isScheduled, $"the nodes of each cycle must stand together, after all that they read");
        foreach (Region cycle in regions.Where(region => region.IsCycle))
        {
            Node? misfit = cycle.Nodes.FirstOrDefault(node =>
                node.Type.Extent != Extent.Varying || node.Op is Op.Scan or Op.LossGrad or Op.SilentLabel
                || (cycle.IsReversed && node.Op is Op.Delay or Op.Neuron));
            Require(misfit is null, $"{misfit?.Name} cannot run step by step, but lies on a cycle");
        }
    }

    private static void VerifyBuffers(Graph graph)
    {
        if (graph.Nodes.All(node => node.Buffer is null))
            return;
        IReadOnlyDictionary<string, Lifetime> lifetimes = Lifetime.Of(graph);
        foreach (IGrouping<int?, Node> buffer in graph.Nodes.Where(node => node.Buffer is not null).GroupBy(node => node.Buffer))
        {
            foreach ((Node first, Node second) in buffer.Zip(buffer.Skip(1), (first, second) => (first, second)))
            {
                bool isFree = lifetimes[first.Name].Last < lifetimes[second.Name].First;
                Require(isFree, $"{second.Name} overwrites {first.Name}, which is still needed");
            }
        }
    }

    private static void Require(bool condition, FormattableString fault)
    {
        if (!condition)
            throw Catalog.BadGraph.With(FormattableString.Invariant(fault)).ToException();
    }
}
