using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.Export;

/// <summary>A NIR file, the step in seconds that its time constants assume, and whether it gives the network's own spikes.</summary>
internal sealed record NirExport(byte[] Bytes, double Dt, bool IsExact);

/// <summary>
/// Writes a forward graph in the Neuromorphic Intermediate Representation, with time constants in seconds and parameters in full.
/// </summary>
internal sealed class NirExporter(FrozenModel model, double dt, Action<Diagnostic> report)
{
    private readonly NirNetwork network = new();
    private readonly Dictionary<string, Sum> values = [];
    private readonly List<(Unit Wire, Node Delay)> cycles = [];

    private Graph Graph => model.Graph;

    public static NirExport Export(Model model, double? dt, Action<Diagnostic> report)
    {
        double step = NirMetadata.CheckDt(dt ?? NirMetadata.CommonDt);
        (Model steady, IReadOnlyList<AuxiliaryRewrite> rewrites) = AftToAuxiliary.Apply(model);

        // A network that turns out not to fit gets its error alone.
        List<Diagnostic> remarks = [.. rewrites.Select(rewrite =>
            Catalog.AuxiliaryInNir.With(rewrite.Layer, rewrite.IsExact ? "exact up to rounding" : "not exact"))];
        remarks.AddRange(rewrites.Select(rewrite => rewrite.Warning).OfType<Diagnostic>());
        byte[] bytes = new NirExporter(new FrozenModel(steady), step, remarks.Add).Write();
        remarks.ForEach(report);
        return new NirExport(bytes, step, rewrites.All(rewrite => rewrite.IsExact));
    }

    private byte[] Write()
    {
        Shape shape = InputShape();
        Unit input = network.Add("input", "Input", shape, [], ("shape", Field.Ints(shape)));
        foreach (Node node in Graph.Nodes.Where(node => node.Type.Extent != Extent.Shared))
        {
            Sum value = node.Op is Op.Input ? new Sum(input) : Write(node, Units(node.Name));
            bool hasOneUse = Graph.UsersOf(node.Name).SelectMany(user => user.Operands).Append(Graph.Output)
                .Count(name => name == node.Name) == 1;
            values[node.Name] = hasOneUse ? value : value with { Host = null };
        }

        Sum output = values[Graph.Output];
        output = Graph[Graph.Output].Shape.Count == 1 ? Units(Graph.Output).Shaped(output, Graph[Graph.Output].Shape) : output;
        network.Add("output", "Output", output.Shape, Units(Graph.Output).Settle(output), ("shape", Field.Ints(output.Shape)));
        CloseCycles();
        Retiming.Apply(network, input, dt);
        if (network.Units.Find(unit => !unit.Fields.Keys.SelectMany(unit.Values).All(double.IsFinite)) is { } broken)
            throw NirNetwork.Refuse(broken.Name, "one of its numbers is not finite");
        return network.ToBytes(NirMetadata.Fields(Graph, dt));
    }

    private SynapseUnits Units(string layer) => new(network, layer, dt);

    /// <summary>NIR cannot make an image of a vector, so the input takes the shape that the first convolution wants.</summary>
    private Shape InputShape()
    {
        Node node = Graph.Input;
        while (Graph.UsersOf(node.Name).ToArray() is [{ Op: Op.Repeat or Op.Reshape or Op.Map or Op.Neuron } next])
            node = next;
        return Graph.UsersOf(node.Name).Any(user => user.Op is Op.Conv or Op.Pool) && node.Shape[1] > 1 ? node.Shape : Graph.Input.Shape;
    }

    private Sum Write(Node node, SynapseUnits units)
    {
        if (node.Op is Op.Pacemaker)
            return new Sum(node.Shape, [], [.. Enumerable.Repeat(1f, node.Shape.Size)]);
        if (node.Op is Op.Delay)
            return Delay(node, units);

        Node[] operands = [.. Graph.OperandsOf(node)];
        Node first = operands.First(operand => operand.Type.Extent != Extent.Shared);
        Sum x = values[first.Name];
        float[]? Bias() => operands.Length > 2 ? model[operands[2].Name] : null;

        return node.Op switch
        {
            Op.Repeat or Op.Reshape => x,
            Op.Linear linear when x.Sources.Count == 0 => Constant(linear, node, operands, x),
            Op.Dense => units.Dense(x, node.Shape.Size, model[operands[1].Name], Bias()),
            Op.Conv conv => units.Conv(x, conv, first.Shape, node.Shape, model[operands[1].Name], Bias()),
            Op.AvgPool pool => units.AvgPool(x, pool, first.Shape, node.Shape),
            Op.MaxPool pool when first.Type.Kind == Kind.Spikes =>
                AnySpike(node, units.AvgPool(x, new Op.AvgPool(pool.Window, 1), first.Shape, node.Shape)),
            Op.MaxPool => throw NirNetwork.Refuse(node.Name, "it takes the maximum of values that are not spikes"),
            Op.Transpose transpose => Dims.Transposing(first.Shape, transpose.Axes) is var places && places.SequenceEqual(places.Order())
                ? x : units.Select(x, node.Shape, places),
            Op.Slice slice => Place(x, first.Shape, node.Shape, -slice.Start, units),
            Op.Concat => Add(units, operands.Select((part, k) =>
                Place(values[part.Name], part.Shape, node.Shape, operands.Take(k).Sum(before => before.Shape.Channels), units))),
            Op.Add => Add(units, operands.Select(term =>
                values.GetValueOrDefault(term.Name) ?? new Sum(node.Shape, [], model.Broadcast(term.Name, node.Shape)))),
            Op.BatchNorm norm => Map(node, LowerNorm.AsMap(norm), units),
            Op.Map map => Map(node, map, units),
            Op.Neuron neuron => Neuron(node, neuron.Model, x.Shape, units.Settle(x)),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.Op, "Only a forward graph can be exported."),
        };
    }

    private static Sum Add(SynapseUnits units, IEnumerable<Sum> summands)
    {
        Sum[] terms = [.. summands];
        bool agree = terms.Where(term => term.Sources.Count > 0).DistinctBy(term => term.Shape).Count() <= 1;
        return Sum.Of(agree ? terms : [.. terms.Select(term => units.Shaped(term, new Shape(term.Shape.Size)))]);
    }

    /// <summary>The channels of a value, moved up by <paramref name="start"/> within a result that is otherwise zero.</summary>
    private static Sum Place(Sum x, Shape shape, Shape result, int start, SynapseUnits units)
    {
        int[] elements = [.. Enumerable.Range(-start * result.Positions, result.Size)];
        return x.Sources.Count == 0 ? new Sum(result, [], [.. elements.Select(element => x.Offset?.ElementAtOrDefault(element) ?? 0)])
            : units.Select(x, result, x.Shape == shape && shape.Count == 3 ? [.. Enumerable.Range(-start, result.Channels)] : elements);
    }

    private Sum Constant(Op.Linear op, Node node, Node[] operands, Sum x)
    {
        Frame[] frames = [.. operands.Select((operand, k) =>
            new Frame(k == 0 ? x.Offset ?? new float[x.Shape.Size] : model[operand.Name], 0, operand.Shape))];
        var result = new Frame(new float[node.Shape.Size], 0, node.Shape);
        LinearOps.Forward(op, frames[0], frames[1], frames.Length > 2 ? frames[2] : null, result);
        return new Sum(node.Shape, [], result.Values);
    }

    private Sum AnySpike(Node node, Sum counts) =>
        new(new NeuronUnits(network, $"{node.Name}_any", counts.Shape, dt)
            .Threshold(counts.Sources, [.. Enumerable.Repeat(0.5f, counts.Shape.Size)]));

    private Dictionary<string, float[]> Shared(Node node, IEnumerable<string> variables) => variables.Zip(Graph.OperandsOf(node))
        .Where(pair => pair.Second.Type.Extent == Extent.Shared)
        .ToDictionary(pair => pair.First, pair => model.Broadcast(pair.Second.Name, node.Shape));

    private Sum Map(Node node, Op.Map map, SynapseUnits units)
    {
        LinearForm form = LinearForm.Of(map.Body, Shared(node, map.Variables), node.Shape.Size)
            ?? throw NirNetwork.Refuse(node.Name, $"it computes {map.Body}, which is not linear");
        IEnumerable<Sum> terms = map.Variables.Zip(node.Operands).Where(pair => form.Slopes.ContainsKey(pair.First))
            .Select(pair => units.Scale(values[pair.Second], form[pair.First]));
        return Add(units, terms.Append(new Sum(node.Shape, [], form.Offset)));
    }

    private Sum Neuron(Node node, NeuronModel neuron, Shape shape, IReadOnlyList<Source> input)
    {
        var dynamics = NeuronDynamics.Of(node, neuron, Shared(node, neuron.Parameters.Prepend(NeuronModel.Current)));
        if (dynamics.Feedback is not null)
            report(Catalog.FeedbackInNir.With(node.Name));
        return new Sum(new NeuronUnits(network, node.Name, shape, dt).Write(dynamics, input));
    }

    /// <summary>A delay's operand may come later, so a wire stands in for it until all nodes are written.</summary>
    private Sum Delay(Node node, SynapseUnits units)
    {
        if (values.TryGetValue(node.Operands[0], out Sum? x))
            return new Sum(x.Shape, [.. units.Settle(x).Select(source => source with { Delay = source.Delay + 1 })]);
        cycles.Add((network.Identity(node.Name, node.Shape, []), node));
        return new Sum(node.Shape, [new Source(cycles[^1].Wire, Delay: 1)]);
    }

    private void CloseCycles()
    {
        foreach ((Unit wire, Node delay) in cycles)
        {
            SynapseUnits units = Units(delay.Name);
            IReadOnlyList<Source> sources = units.Settle(units.Shaped(values[delay.Operands[0]], wire.Shape));
            network.Links.AddRange(sources.Select(source => new Link(source, wire)));
        }

        foreach (Unit wire in cycles.Select(cycle => cycle.Wire))
        {
            Link[] arriving = [.. network.Links.Where(link => link.To == wire)];
            Link[] leaving = [.. network.Links.Where(link => link.From.Unit == wire)];
            if (arriving.Intersect(leaving).Any())
                continue;
            network.Units.Remove(wire);
            network.Links.RemoveAll(link => link.To == wire || link.From.Unit == wire);
            network.Links.AddRange(arriving.SelectMany(_ => leaving, (a, b) =>
                new Link(a.From with { Delay = a.From.Delay + b.From.Delay }, b.To)));
        }
    }
}
