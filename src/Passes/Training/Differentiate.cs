using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Appends the loss and the backward graph to a forward graph whose norms and dropout are lowered, and binds the gradient of each
/// trainable parameter. The gradient of a value %x is named %d.x. Every input gradient is still dense.
/// <code>%y = dense %x, %w  =>  %d.x = dense_input_grad %d.y, %w, %x;  %d.w = weight_grad %d.y, %w, %x</code>
/// </summary>
internal sealed class Differentiate
{
    private readonly Graph graph;
    private readonly LearningOptions options;
    private readonly GraphRewriter builder;
    private readonly Adjoints adjoints;
    private readonly ISet<string> trainable, cyclic;
    private readonly Dictionary<string, List<Gradient>> received = [];
    private readonly List<Binding> gradients = [], spikeGradients = [];
    private Node? silentLabel;

    private Differentiate(Graph graph, LearningOptions options)
    {
        (this.graph, this.options, builder) = (graph, options, new GraphRewriter(graph));
        (adjoints, trainable, cyclic) = (new Adjoints(builder), Trainable.Values(graph), Schedule.OnCycles(graph));
        builder.Visit(_ => null);
    }

    /// <param name="graph">The forward graph.</param>
    /// <param name="options">The rule and the loss.</param>
    /// <param name="trace">Whether to add a probe of the gradient that reaches each layer's spikes.</param>
    public static Graph Run(Graph graph, LearningOptions options, bool trace = false) => new Differentiate(graph, options).Run(trace);

    private Graph Run(bool trace)
    {
        Node output = graph[graph.Output];
        if (!trainable.Contains(output.Name))
            throw Catalog.NothingToTrain.With().ToException();
        Node seed = builder.AddFresh($"d.{output.Name}", new Op.LossGrad(Objective.LossOf(graph, options)), builder.Flatten(output));
        if (seed.Shape != output.Shape)
            seed = builder.AddFresh($"d.{output.Name}", new Op.Reshape(output.Shape), seed);
        else if (output.Op is Op.Neuron && output.Type.Kind == Kind.Spikes)
            silentLabel = builder.AddFresh($"d.{output.Name}.silent", new Op.SilentLabel(), output, seed);
        Send(output, new Gradient(seed));

        // The value that closes a cycle is reached before its delay is, so its share of the delay's gradient is promised first.
        var promised = new Dictionary<string, Node>();
        bool ClosesCycle(Node node) => node.Op is Op.Delay && cyclic.Contains(node.Name);
        foreach (Node delay in graph.Nodes.Where(node => ClosesCycle(node) && trainable.Contains(node.Name)))
        {
            promised[delay.Name] = builder.Open(builder.FreshName($"d.{delay.Operands[0]}.later"), new Op.Advance(delay.Shape));
            Send(graph[delay.Operands[0]], new Gradient(promised[delay.Name]));
        }

        foreach (Node node in graph.Nodes.Reverse())
        {
            if (promised.TryGetValue(node.Name, out Node? advance))
                builder.Connect(advance, Total(node)?.ForInputs ?? builder.Map("zeros", _ => 0, node));
            else if (Total(node) is { } d)
                Propagate(node, d, trace);
        }

        gradients.Reverse();
        spikeGradients.Reverse();
        return builder.Finish(frame => frame with { Gradients = gradients, Probes = [.. frame.Probes, .. spikeGradients] });
    }

    private void Propagate(Node node, Gradient d, bool trace)
    {
        if (node.Op is Op.Parameter)
        {
            gradients.Add(new Binding(node.Name, d.ForParameters.Name));
            return;
        }

        if (node.Op is Op.Neuron)
        {
            CrossNeurons(node, d.ForInputs, trace);
            return;
        }

        for (int i = 0; i < node.Operands.Count; i++)
        {
            Node operand = graph[node.Operands[i]];
            bool needsGradient = trainable.Contains(operand.Name) && Trainable.Passes(node, operand);
            if (!needsGradient || adjoints.Of(node, i, d.ForInputs) is not { } forInputs)
                continue;
            bool staysSplit = d.IsSplit && !(node.Op is Op.Linear && i == 0);
            Send(operand, new Gradient(forInputs, staysSplit ? adjoints.Of(node, i, d.ForParameters)! : forInputs));
        }
    }

    private void CrossNeurons(Node layer, Node g, bool trace)
    {
        bool spikes = layer.Type.Kind == Kind.Spikes, isOutput = layer.Name == graph.Output;
        if (spikes && !isOutput && options.RatePenalty != 0)
            g = builder.Map($"d.{layer.Name}.penalised", v => v[0] + v[1], g, Objective.RatePenalty(builder, layer, options));
        List<Node> operands = [.. graph.OperandsOf(layer), g];
        if (isOutput && silentLabel is not null)
            operands.Add(silentLabel);

        var adjoint = new NeuronAdjoint(layer, options, graph.TimeSteps, hasSilentLabel: isOutput && silentLabel is not null);
        if (trace && spikes)
        {
            Node shown = adjoint.ReadsOnlyAtSpikes ? builder.Map($"d.{layer.Name}.at_spikes", v => v[0] * v[1], g, layer) : g;
            spikeGradients.Add(new Binding($"spike_grad.{layer.Name}", shown.Name));
        }

        bool splits = adjoint.ForParameters != adjoint.ForInputs;
        if (splits && cyclic.Contains(layer.Name))
            throw Catalog.RuleDoesNotApply.With("spike-response", layer.Name, "a layer that lies on no cycle").ToException();
        Node forInputs = Sweep(layer, adjoint.ForInputs, operands);
        Send(operands[0], new Gradient(forInputs, splits ? Sweep(layer, adjoint.ForParameters, operands) : forInputs));
    }

    /// <summary>
    /// Adds a neuron's backward scan. On a cycle only the replay of the forward sweep can be a scan: the rest goes step by step.
    /// </summary>
    private Node Sweep(Node layer, Op.Scan scan, List<Node> operands)
    {
        string name = builder.FreshName($"d.{layer.Operands[0]}");
        if (!cyclic.Contains(layer.Name))
            return builder.Add(name, scan, operands);

        List<(string Variable, Node Value)> inputs = [.. Sweeps.Inputs(scan, operands)];
        string[] layerVariables = [.. scan.Variables.Take(layer.Operands.Count)];
        foreach (string variable in scan.SavedVariables())
        {
            Op.Scan replay = Sweeps.Prune(new Op.Scan(layerVariables, scan.Forward, Recurrence.None, Expr.Var(variable)));
            inputs.Add((variable, builder.AddFresh($"{layer.Name}.saved.{variable}", replay, [.. graph.OperandsOf(layer)])));
        }

        return Sweeps.Unroll(builder, name, scan.Reverse, scan.Result, new Op.Advance(layer.Shape), inputs);
    }

    private void Send(Node target, Gradient gradient)
    {
        if (!received.TryGetValue(target.Name, out List<Gradient>? terms))
            received[target.Name] = terms = [];
        Node forInputs = Reduce(target, gradient.ForInputs);
        terms.Add(new Gradient(forInputs, gradient.IsSplit ? Reduce(target, gradient.ForParameters) : forInputs));
    }

    /// <summary>Undoes the broadcast of a value: sums its gradient over whatever it was repeated for.</summary>
    private Node Reduce(Node target, Node d)
    {
        if (target.Type.Extent == Extent.Shared && (d.Type.Extent != Extent.Shared || d.Shape.Size > target.Shape.Size))
            return builder.AddFresh($"d.{target.Name}", new Op.SumChannels(), d);
        return d.Type.Extent > target.Type.Extent ? builder.AddFresh($"d.{target.Name}", new Op.SumTime(), d) : d;
    }

    private Gradient? Total(Node value)
    {
        if (!received.TryGetValue(value.Name, out List<Gradient>? terms))
            return null;
        Node forInputs = Sum(value, [.. terms.Select(term => term.ForInputs)]);
        bool isSplit = terms.Any(term => term.IsSplit);
        return new Gradient(forInputs, isSplit ? Sum(value, [.. terms.Select(term => term.ForParameters)]) : forInputs);
    }

    private Node Sum(Node value, Node[] terms)
    {
        bool Fits(Node term) => term.Shape == value.Shape && term.Type.Extent == value.Type.Extent;
        if (terms.All(Fits))
            return terms.Length == 1 ? terms[0] : builder.AddFresh($"d.{value.Name}", new Op.Add(), terms);

        // Terms for whole channels are broadcast, and if there are no others the value itself supplies the shape.
        Node[] operands = terms.Any(Fits) ? terms : [.. terms, value];
        return builder.Map($"d.{value.Name}", v => v.Take(terms.Length).Aggregate((sum, term) => sum + term), operands);
    }

    /// <summary>
    /// The spike response rule sends two gradients back from a neuron, which stay apart up to the weights that feed it. Under every
    /// other rule they are the same node.
    /// </summary>
    private sealed record Gradient(Node ForInputs, Node ForParameters)
    {
        public Gradient(Node both)
            : this(both, both)
        {
        }

        public bool IsSplit => ForInputs != ForParameters;
    }
}
