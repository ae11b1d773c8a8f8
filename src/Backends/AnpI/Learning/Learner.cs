using System.Numerics;
using System.Runtime.CompilerServices;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// Learns from the sample that a simulator has just run, by running the derived backward graph node by node. The chip supplies the forward
/// values, and a weight gradient becomes an update. Every value is held as [step, stride], and a shared one is repeated to fill that.
/// </summary>
internal sealed class Learner
{
    private readonly Simulator simulator;
    private readonly Graph graph;
    private readonly int steps, widest;
    private readonly bool isEveryNeuronActive;
    private readonly Dictionary<string, int> layerOfWeight;
    private readonly Dictionary<string, float[]> values = [];
    private readonly List<Action> program = [];
    private readonly List<(int Layer, float[] Deltas, Plasticity Plasticity)> updates = [];
    private int label;
    private double loss;

    public Learner(Mapping mapping, Simulator simulator, LearningOptions options)
    {
        (this.simulator, graph, steps) = (simulator, LearningGraph.Derive(mapping, options), mapping.TimeSteps);
        (widest, isEveryNeuronActive) = (mapping.Layers.Max(layer => layer.Neurons), options.Rule == Rule.Stbp);
        layerOfWeight = graph.Nodes.Where(node => node.Op is Op.Dense).Select((node, layer) => (node.Operands[1], layer)).ToDictionary();
        foreach (Node node in graph.Gradients.Select(gradient => graph[gradient.Value]))
        {
            int layer = layerOfWeight[node.Operands[1]];
            updates.Add((layer, Value(node.Operands[0]), new Plasticity(simulator.Cores[layer], steps)));
        }
    }

    /// <summary>Makes one step of gradient descent, and returns the sample's loss.</summary>
    public double Learn(int sampleLabel, float rate, SplitMix random)
    {
        label = sampleLabel;
        foreach (Action action in program)
            action();
        foreach ((int layer, float[] deltas, Plasticity plasticity) in updates)
        {
            Core core = simulator.Cores[layer];
            plasticity.Apply(deltas, rate / core.Layer.Unit, (uint)random.Fork(layer).Next());
            long active = isEveryNeuronActive
                ? (long)core.Layer.PlasticSlots * steps
                : core.Inputs.Count + ((long)core.Layer.BiasNeurons * steps);
            simulator.Counts.Layers[layer] += new Sops(0, 0, active * core.Layer.Neurons);
        }

        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadCurrents(Core core, float[] result)
    {
        float unit = core.Layer.Unit;
        for (int i = 0; i < result.Length; i += Vector<float>.Count)
            (Vector.ConvertToSingle(new Vector<int>(core.Currents, i)) * unit).CopyTo(result, i);
    }

    /// <summary>The buffer of a node. The first call adds what fills it to the program, after all that it reads.</summary>
    private float[] Value(string name)
    {
        if (values.TryGetValue(name, out float[]? known))
            return known;

        Node node = graph[name];
        int width = node.Type.Extent == Extent.Shared ? widest : node.Shape.Size, stride = Crossbar.Padded(width);
        float[] result = values[name] = new float[steps * stride];
        Action Sweep(Op.Scan scan) =>
            new CompiledScan(scan, [.. node.Operands.Select(operand => Operand(operand, width))], result, width).Run;
        program.Add(node.Op switch
        {
            Op.Dense or Op.Neuron => Forward(node, result, stride),
            Op.LossGrad grad => OnHost(node, result, (ops, _, gradient) => loss = ops.Differentiate(grad.Loss, gradient, 1)),
            Op.SilentLabel => OnHost(node, result, (ops, operands, gradient) => ops.SilentLabel(operands[1], gradient)),
            Op.Scan scan => Sweep(scan),
            Op.Map map => Sweep(new Op.Scan(map.Variables, Recurrence.None, Recurrence.None, map.Body)),
            Op.InputGrad grad => InputGradient(layerOfWeight[node.Operands[1]], grad.AtEvents, Value(node.Operands[0]), result),
            Op.SumChannels or Op.AllReduce => SpikeCounts(node, result, stride),
            Op.BatchSize => () => Array.Fill(result, 1),
            _ => throw new InvalidOperationException($"The chip cannot run {OpPrinter.Head(node.Op)}."),
        });
        return result;
    }

    /// <summary>The buffer of an operand, with the stride of a value of this width.</summary>
    private float[] Operand(string name, int width)
    {
        float[] value = Value(name);
        if (value.Length == steps * Crossbar.Padded(width))
            return value;
        float[] narrowed = new float[steps * Crossbar.Padded(width)];
        program.Add(() => CopyRows(value, narrowed, width));
        return narrowed;
    }

    private Action Forward(Node node, float[] result, int stride)
    {
        Core core = CoreOf(node);
        return node.Op is Op.Dense && core.Layer.Threshold is not null
            ? () => ReadCurrents(core, result)
            : () => core.ReadOutput(result, stride, core.Layer.Unit);
    }

    // A penalty on rates counts each neuron's spikes. With one sample and one process, nothing else is summed.
    private Action SpikeCounts(Node node, float[] result, int stride)
    {
        while (node.Op is not Op.Neuron)
            node = graph[node.Operands[0]];
        Core core = CoreOf(node);
        return () =>
        {
            Array.Clear(result);
            for (int step = 0; step < steps; step++)
            {
                foreach (int neuron in core.Spikes[step])
                    result[neuron]++;
            }

            for (int step = 1; step < steps; step++)
                Array.Copy(result, 0, result, step * stride, stride);
        };
    }

    private Core CoreOf(Node node) => simulator.Cores[layerOfWeight[(node.Op is Op.Dense ? node : graph[node.Operands[0]]).Operands[1]]];

    /// <summary>The host computes the loss, with the interpreter's own code.</summary>
    private Action OnHost(Node node, float[] result, Action<LossOps, Tensor[], Tensor> run)
    {
        float[][] sources = [.. node.Operands.Select(Value)];
        Tensor[] operands = [.. sources.Select(_ => new Tensor(node.Type, 1, steps))];
        var gradient = new Tensor(node.Type, 1, steps);
        return () =>
        {
            for (int i = 0; i < sources.Length; i++)
                CopyRows(sources[i], operands[i].Values, node.Shape.Size);
            Array.Clear(gradient.Values);
            run(new LossOps(operands[0], 0, label, steps), operands, gradient);
            CopyRows(gradient.Values, result, node.Shape.Size);
        };
    }

    private void CopyRows(float[] source, float[] target, int width)
    {
        for (int step = 0; step < steps; step++)
            Array.Copy(source, step * (source.Length / steps), target, step * (target.Length / steps), width);
    }

    private Action InputGradient(int layer, bool atEvents, float[] deltas, float[] result)
    {
        Core core = simulator.Cores[layer];
        int[] everyInput = [.. Enumerable.Range(0, core.Layer.Inputs)];
        int neurons = core.Layer.Neurons, stride = result.Length / steps;
        return () =>
        {
            Array.Clear(result);
            for (int step = 0; step < steps; step++)
            {
                ReadOnlySpan<int> active = atEvents ? core.Inputs[step] : everyInput;
                ReadOnlySpan<float> stepDeltas = deltas.AsSpan(step * core.Crossbar.Stride, neurons);
                core.Crossbar.Project(active, stepDeltas, core.Layer.Unit, result.AsSpan(step * stride));
                simulator.Counts.Layers[layer] += new Sops(0, (long)active.Length * neurons, 0);
            }
        };
    }
}
