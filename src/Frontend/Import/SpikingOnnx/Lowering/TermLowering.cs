using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Turns a term that runs over time into an IR model, with a neuron for each spike and for each cycle of elementwise work.
/// </summary>
internal sealed class TermLowering
{
    private readonly ModelBuilder builder;
    private readonly Node input;
    private readonly Cycles cycles;
    private readonly ILookup<Term, Term> users;
    private readonly Dictionary<Term, Node> nodes = [];
    private readonly Queue<(Node Delay, Term Source)> open = [];

    private TermLowering(ModelBuilder builder, TensorType inputType, Term output)
    {
        HashSet<Term> terms = output.Reach(term => term.Sources);
        if (terms.Any(term => term.Form is Form.At or Form.Over))
            throw Catalog.NotStepwise.With("a step reads another step, or a sum over all steps, in a way that no state can hold")
                .ToException();
        (this.builder, input, cycles) = (builder, builder.Input(inputType), new Cycles(terms));
        users = terms.SelectMany(term => term.Sources, (user, source) => (user, source)).ToLookup(use => use.source, use => use.user);
    }

    public static Model Lower(string name, TensorType inputType, Term output, Shape shape, int steps)
    {
        var builder = new ModelBuilder(name, steps);
        var lowering = new TermLowering(builder, inputType, output);
        Node result = lowering.Lower(output, shape);
        while (lowering.open.TryDequeue(out (Node Delay, Term Source) cycle))
            builder.Connect(cycle.Delay, lowering.Lower(cycle.Source, cycle.Delay.Shape));
        return builder.ToModel(result);
    }

    private static bool IsSum(Term term) => term.Form is Form.Binary(BinaryOp.Add) && !term.Operands.Any(operand => operand.IsFixed);

    private Node Lower(Term term, Shape shape) => term.Values is null ? builder.Shaped(Lower(term), shape) : Steady(term, shape);

    private Node Lower(Term term)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return nodes.GetValueOrDefault(term) ?? (nodes[term] = term.Form switch
        {
            Form.Input => input,
            Form.Constant => Steady(term, term.Shape),
            Form.Layer => Layer(term, bias: null),
            Form.State => Delay(term),
            _ when (term.IsComparison || cycles.Of(term) is not null) && Neuron(term) is { } neuron => neuron,
            _ when IsSum(term) => Sum([.. term.Operands.Select(Lower)]),
            _ => Biased(term) ?? Map(term),
        });
    }

    private Node Sum(Node[] terms) =>
        builder.Add(builder.NextName("add"), new Op.Add(), [.. terms.Select(term => builder.Shaped(term, terms[0].Shape))]);

    private Node Ones(Shape shape) => builder.Add(builder.NextName("pacemaker"), new Op.Pacemaker(shape));

    private Node Steady(Term constant, Shape shape)
    {
        Node ones = Ones(shape);
        var coefficients = new Coefficients(builder, $"{ones.Name}.scaled", shape);
        return constant.Values is [1]
            ? ones
            : coefficients.AddMap(Expr.Var("x") * coefficients.Of("value", constant.Values!), ["x"], [ones]);
    }

    private Node Layer(Term term, float[]? bias)
    {
        (Op op, Shape takes) = (Form.Layer)term.Form;
        Node[] data = [.. term.Operands.Where(operand => operand.Form is not Form.Weights)
            .Select(operand => Lower(operand, op is Op.Concat ? takes.WithChannels(operand.Shape.Size / takes.Positions) : takes))];
        string kind = op switch { Op.Dense => "fc", Op.Conv => "conv", Op.BatchNorm => "bn", Op.Pool => "pool", _ => "move" };
        string name = builder.NextName(kind);
        Node Parameter(Term operand, Form.Weights weights) => nodes.GetValueOrDefault(operand)
            ?? (nodes[operand] = builder.Stored($"{name}.{weights.Role}", operand.Shape, weights.Values.Values, weights.Rate));

        List<Node> operands =
            [.. data, .. term.Operands.Skip(data.Length).Select(operand => Parameter(operand, (Form.Weights)operand.Form))];
        if (bias is not null)
            operands.Add(builder.Stored($"{name}.bias", new Shape(bias.Length), bias));
        return builder.AddFresh(name, op, operands);
    }

    /// <summary>A constant that is added to a dense layer with no bias is its bias, and must train as one.</summary>
    private Node? Biased(Term term) =>
        term.Form is Form.Binary(BinaryOp.Add) && term.Operands.OrderBy(operand => operand.IsFixed).ToArray() is
            [{ Form: Form.Layer(Op.Dense, _), Operands.Count: 2 } layer, { Values: { } bias }] && users[layer].Count() == 1
            ? Layer(layer, [.. Enumerable.Range(0, layer.Shape.Size).Select(output => bias[output % bias.Length])])
            : null;

    private Node Delay(Term state)
    {
        Node delay = builder.Open(builder.NextName("delay"), new Op.Delay(state.Shape));
        open.Enqueue((delay, state.Next!));
        if (state.Initial!.Values is [0])
            return delay;

        Node started = builder.AddFresh($"{delay.Name}.started", new Op.Delay(state.Shape), Ones(state.Shape));
        var coefficients = new Coefficients(builder, $"{delay.Name}.lifted", state.Shape);
        Expr lifted = Expr.Var("x") + ((1 - Expr.Var("started")) * coefficients.Of("initial", state.Initial.Values!));
        return coefficients.AddMap(lifted, ["x", "started"], [delay, started]);
    }

    private Node Map(Term term)
    {
        bool IsInline(Term part) => part == term
            || (part.IsElementwise && !part.IsComparison && !IsSum(part) && cycles.Of(part) is null && users[part].Count() == 1
                && !IsBias(part));
        static bool IsBias(Term part) =>
            part.Form is Form.Binary(BinaryOp.Add) && part.Operands.Any(operand => operand.Form is Form.Layer(Op.Dense, _));

        Term[] inputs = [.. term.Reach(part => IsInline(part) ? part.Operands : []).Where(part => !part.IsFixed && !IsInline(part))
            .OrderBy(part => part.Id)];
        Node[] operands = [.. inputs.Select(Lower)];
        string[] variables = [.. inputs.Select((_, k) => $"x{Numbers.Format(k + 1)}")];
        var coefficients = new Coefficients(builder, builder.NextName("map"), operands[0].Shape);
        Expr body = new TermWriter(coefficients).Write(term, part => variables.ElementAtOrDefault(Array.IndexOf(inputs, part)));
        return coefficients.AddMap(body, variables, operands.Select(operand => builder.Shaped(operand, operands[0].Shape)));
    }

    /// <summary>
    /// The largest neuron that gives a term. Where none fits, the term's cycle becomes maps and delays around a bare threshold.
    /// </summary>
    private Node? Neuron(Term term)
    {
        Node? Attempt(bool takesSynapses) => Neuron(new NeuronOutline(term, cycles, takesSynapses));
        if ((Attempt(takesSynapses: true) ?? Attempt(takesSynapses: false)) is { } whole)
            return whole;
        cycles.Dissolve(term);
        if (!term.IsComparison)
            return null;

        Node excess = builder.Map(builder.NextName("map"), x => x[0] - x[1], [.. term.Operands.Select(side => Lower(side, term.Shape))]);
        var fire = new Firing(Expr.Var(NeuronModel.Current), 0, term.Form is Form.Binary(BinaryOp.Greater));
        var threshold = new Op.Neuron(new NeuronModel("threshold", [], [], fire, []));
        return builder.Add(builder.NextName("neuron"), threshold, builder.Varying(excess));
    }

    private Node? Neuron(NeuronOutline outline)
    {
        (NeuronModel Model, int[] Signs)? Write(Coefficients coefficients) =>
            CurrentSum.Merge(NeuronProgram.Write(outline, new TermWriter(coefficients)), outline.Inputs.Count);

        // A trial on a builder of its own leaves no parameter behind if the inputs do not merge.
        if (Write(new Coefficients(new ModelBuilder("trial", 1), "trial", outline.Output.Shape)) is not { Signs: var signs })
            return null;
        Node Signed(Node node, int sign) => sign > 0 ? node : builder.Map(builder.NextName("map"), x => -x[0], node);
        Node[] inputs = [.. outline.Inputs.Select((input, k) => Signed(Lower(input), signs[k]))];
        Node current = inputs switch { [] => Ones(outline.Output.Shape), [var only] => only, _ => Sum(inputs) };
        var coefficients = new Coefficients(builder, builder.NextName("neuron"), current.Shape);
        return coefficients.AddNeuron(Write(coefficients)!.Value.Model, current);
    }
}
