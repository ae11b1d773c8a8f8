namespace SnnCompiler.IR;

/// <summary>
/// A batch for the interpreter. <paramref name="Values"/> is [sample, ...] for a static input, and [sample, step, ...] for a sequence.
/// </summary>
internal sealed record Inputs(int Count, float[] Values, IReadOnlyList<int>? Labels = null)
{
    /// <summary>Whether batch norm takes the batch's own statistics. Passes spell that out, so only a forward graph needs this.</summary>
    public bool BatchStatistics { get; init; }

    /// <summary>Seeds the masks of dropout.</summary>
    public ulong Seed { get; init; }

    /// <summary>
    /// Where several processes split a batch: the size of all of it, this part's first sample, and how to sum over the parts.
    /// </summary>
    public (int Total, int First, Action<float[]> Sum)? Share { get; init; }
}

/// <summary>Runs a graph in the plainest way. It is the definition that every pass and back end is tested against.</summary>
internal sealed class Interpreter
{
    private readonly Model model;
    private readonly Inputs inputs;
    private readonly Dictionary<string, Tensor> values = [];

    private Interpreter(Model model, Inputs inputs) => (this.model, this.inputs) = (model, inputs);

    /// <summary>This batch's share of the mean loss, if the graph has one.</summary>
    public double Loss { get; private set; }

    public float[] Output => this[Graph.Output];

    private Graph Graph => model.Graph;

    private int Total => inputs.Share?.Total ?? inputs.Count;

    /// <summary>The value of any node, laid out as a <see cref="Tensor"/>.</summary>
    public float[] this[string node] => values[node].Values;

    public static Interpreter Run(Model model, Inputs inputs)
    {
        var interpreter = new Interpreter(model, inputs);
        foreach (Region region in Schedule.Regions(model.Graph.Nodes))
            interpreter.Run(region);
        return interpreter;
    }

    /// <summary>Computes only the shared values of a model, which is all that a batch of no samples leaves.</summary>
    public static Interpreter RunShared(Model model) => Run(model, new Inputs(0, []));

    private void Run(Region region)
    {
        foreach (Node node in region.Nodes)
        {
            float[]? given = node.Op switch { Op.Input => inputs.Values, Op.Parameter => model[node.Name], _ => null };
            values[node.Name] = new Tensor(node.Type, inputs.Count, Graph.TimeSteps, given);
        }

        if (!region.IsCycle && RunWhole(region.Nodes[0]))
            return;

        Action<int, int>[] steppers = [.. region.Nodes.Select(Stepper)];
        TensorType type = region.Nodes[0].Type;
        for (int sample = 0; sample < (type.Extent == Extent.Shared ? 1 : inputs.Count); sample++)
        {
            for (int step = 0; step < StepsOf(type); step++)
            {
                foreach (Action<int, int> stepper in steppers)
                    stepper(sample, region.IsReversed ? Graph.TimeSteps - 1 - step : step);
            }
        }
    }

    /// <summary>Runs the operations that look at more than one sample or step at a time.</summary>
    private bool RunWhole(Node node)
    {
        Tensor result = values[node.Name];
        Tensor[] x = Operands(node);
        switch (node.Op)
        {
            case Op.Input or Op.Parameter:
                break;
            case Op.BatchSize:
                result.Values[0] = Total;
                break;
            case Op.AllReduce:
                x[0].Values.CopyTo(result.Values, 0);
                inputs.Share?.Sum(result.Values);
                break;
            case Op.SumTime:
                ForEachCopy(x[0], (sample, step) => MoveOps.Accumulate(x[0].At(sample, step), result.At(sample, 0)));
                break;
            case Op.SumChannels:
                NormOps.ChannelSums(x[0], value => value).Select(sum => (float)sum).ToArray().CopyTo(result.Values, 0);
                break;
            case Op.WeightGrad grad:
                ForEachCopy(x[0], (sample, step) =>
                    LinearOps.WeightGrad(grad.Of, x[0].At(sample, step), x[2].At(sample, step), result.At(0, 0)));
                break;
            case Op.BatchNorm norm when inputs.BatchStatistics:
                NormOps.NormalizeBatch(norm, x[0], x[1].Values, x[2].Values, result);
                break;
            case Op.Scan scan:
                for (int sample = 0; sample < inputs.Count; sample++)
                    ElementOps.Scan(scan, x, result, sample, Graph.TimeSteps);
                break;
            case Op.LossGrad grad:
                for (int sample = 0; sample < inputs.Count; sample++)
                    Loss += new LossOps(x[0], sample, Label(sample), Graph.TimeSteps).Differentiate(grad.Loss, result, 1.0 / Total);
                break;
            case Op.SilentLabel:
                for (int sample = 0; sample < inputs.Count; sample++)
                    new LossOps(x[0], sample, Label(sample), Graph.TimeSteps).SilentLabel(x[1], result);
                break;
            default:
                return false;
        }

        return true;
    }

    /// <summary>What computes a node's copy for one sample and step. It is called for each sample's steps in order.</summary>
    private Action<int, int> Stepper(Node node)
    {
        Tensor result = values[node.Name];
        Tensor[] operands = Operands(node);
        Frame[] At(int sample, int step) => [.. operands.Select(operand => operand.At(sample, step))];

        switch (node.Op)
        {
            case Op.Neuron neuron:
                var population = new Population(neuron.Model, node.Shape);
                return (sample, step) => population.Step(At(sample, step), result.At(sample, step), isFirst: step == 0);
            case Op.Delay or Op.Advance:
                int shift = node.Op is Op.Delay ? -1 : 1;
                return (sample, step) =>
                {
                    if (step + shift >= 0 && step + shift < Graph.TimeSteps)
                        MoveOps.Accumulate(operands[0].At(sample, step + shift), result.At(sample, step));
                };
            case Op.Bernoulli mask:
                return (sample, _) => ElementOps.Bernoulli(mask, inputs.Seed, (inputs.Share?.First ?? 0) + sample, result.At(sample, 0));
            default:
                return (sample, step) => Stateless(node.Op, At(sample, step), result.At(sample, step));
        }
    }

    private static void Stateless(Op op, Frame[] x, Frame result)
    {
        Action run = op switch
        {
            Op.Pacemaker => () => ElementOps.Map(new Op.Map([], 1), x, result),
            Op.Map map => () => ElementOps.Map(map, x, result),
            Op.Repeat or Op.Reshape or Op.Dropout or Op.Add => () => Array.ForEach(x, term => MoveOps.Accumulate(term, result)),
            Op.Transpose transpose => () => MoveOps.Transpose(transpose.Axes, x[0], result),
            Op.Concat => () => MoveOps.Concat(x, result),
            Op.Slice slice => () => MoveOps.Slice(slice.Start, x[0], result),
            Op.Linear linear => () => LinearOps.Forward(linear, x[0], x[1], x.Length > 2 ? x[2] : null, result),
            Op.InputGrad grad => () => LinearOps.InputGrad(grad, x[0], x[1], x[2], result),
            Op.Pool pool => () => PoolOps.Forward(pool, x[0], result),
            Op.PoolGrad grad => () => PoolOps.Backward(grad.Of, x[0], x[1], result),
            Op.BatchNorm norm => () => NormOps.NormalizeRunning(norm, x, result),
            Op.Standardize standardize => () => NormOps.Standardize(standardize, x[0], x[1], x[2], result),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };
        run();
    }

    private Tensor[] Operands(Node node) => [.. node.Operands.Select(operand => values[operand])];

    private int StepsOf(TensorType type) => type.Extent == Extent.Varying ? Graph.TimeSteps : 1;

    private int Label(int sample) => (inputs.Labels ?? throw new InvalidOperationException("A graph with a loss needs labels."))[sample];

    private void ForEachCopy(Tensor tensor, Action<int, int> action)
    {
        for (int sample = 0; sample < inputs.Count; sample++)
        {
            for (int step = 0; step < StepsOf(tensor.Type); step++)
                action(sample, step);
        }
    }
}
