using SnnCompiler.IR;
using static System.FormattableString;

namespace SnnCompiler.Passes;

/// <summary>
/// Turns all that lies between two layers of spikes into one dense layer, and gives each layer the chip's nearest neuron with one
/// threshold. It needs spikes as the input, and refuses what the chip cannot hold.
/// <code>neuron(norm(conv(scale(x))); gain, threshold for each neuron)  =>  neuron(dense(x); one threshold)</code>
/// </summary>
internal sealed class UnrollDense
{
    public const string Name = "unroll-dense";

    private readonly Model model;
    private readonly ChipLimits chip;
    private readonly Action<Diagnostic> report;
    private readonly Chain chain;
    private readonly Interpreter shared;
    private readonly Dictionary<string, AffineForm> forms = [];

    private UnrollDense(Model model, Node inputs, ChipLimits chip, Action<Diagnostic> report)
    {
        (this.model, this.chip, this.report, chain) = (model, chip, report, Chain.Check(model.Graph, inputs, chip));

        shared = Interpreter.RunShared(model);
        forms[inputs.Name] = AffineForm.Identity(inputs);
    }

    /// <param name="model">A forward model with all its weights.</param>
    /// <param name="chip">The chip to fit.</param>
    /// <param name="report">Is told of each neuron that the chip can only approximate.</param>
    public static Perceptron Read(Model model, ChipLimits chip, Action<Diagnostic> report)
    {
        (InputCoding coding, Node inputs) = InputCoding.Of(model);
        return new Perceptron(model.Graph.Name, model.Graph.TimeSteps, coding, new UnrollDense(model, inputs, chip, report).Layers(inputs));
    }

    private List<DenseLayer> Layers(Node source)
    {
        List<DenseLayer> layers = [];
        foreach (Node node in model.Graph.Nodes.SkipWhile(node => node != source).Skip(1).Where(node => node.Type.Extent != Extent.Shared))
        {
            if (node.Op is not Op.Neuron)
                forms[node.Name] = Form(node, source);
            if (layers.Count == chain.Ends.Count || node != chain.Ends[layers.Count])
                continue;

            DenseLayer layer = Layer(node, source, isLast: layers.Count == chain.Ends.Count - 1);
            if (layer.NeedsSlot && layer.Inputs == chip.Slots(layers.Count))
            {
                string need = $"needs {layer.Inputs} inputs and one more for its bias or auxiliary neuron";
                throw chain.Refuse(node, need, $"has {layer.Inputs} there");
            }

            layers.Add(OnTrainedGrid(layer, layers.Count));
            source = node;
            forms[node.Name] = AffineForm.Identity(node);
        }

        return layers.Count > 0 ? layers : throw chain.Refuse(source, "passes its input straight on", "needs weights");
    }

    /// <summary>A layer that was trained to round as the chip does goes on doing so.</summary>
    private DenseLayer OnTrainedGrid(DenseLayer layer, int index) =>
        layer.Neuron is { Rounds: true } neuron && new ScaleChoice(layer, index, chip).Trained is float scale
            ? layer with { Grid = Grid.Of(chip, index, 0, neuron.Leak, model.Graph.TimeSteps) with { Unit = 1 / scale } }
            : layer;

    private AffineForm Form(Node node, Node source) => node.Op switch
    {
        Op.Pacemaker => AffineForm.Pacemaker(node.Shape.Size),
        Op.Repeat or Op.Reshape or Op.Dropout => Operand(node, node.Operands[0], source),
        Op.Linear or Op.BatchNorm or Op.AvgPool or Op.Transpose or Op.Concat or Op.Slice or Op.Add => Through(node, source),
        Op.Map when chain.IsAffine(node) => Through(node, source),
        Op.Delay => throw chain.Refuse(node, "needs a delay or a recurrent connection", "only feeds spikes forward"),
        Op.MaxPool => throw chain.Refuse(node, "needs max pooling", "only sums weights"),
        _ => throw chain.Refuse(node, "needs an activation that is not a spiking neuron", "only sums weights"),
    };

    private AffineForm Through(Node node, Node source)
    {
        AffineForm? FormOf(Node operand) => operand.Type.Extent == Extent.Shared ? null : Operand(node, operand.Name, source);
        return AffineForm.Through(node, [.. model.Graph.OperandsOf(node).Select(x => (x, FormOf(x)))], name => shared[name]);
    }

    private AffineForm Operand(Node user, string operand, Node source)
    {
        AffineForm? form = forms.TryGetValue(operand, out AffineForm? known) ? known
            : model.Graph[operand].Op is Op.Pacemaker pacemaker ? AffineForm.Pacemaker(pacemaker.Shape.Size) : null;
        return form is not null && (form.Source ?? source) == source
            ? form
            : throw chain.Refuse(user, "needs a connection that skips a layer", "feeds each layer only from the one before");
    }

    private DenseLayer Layer(Node end, Node source, bool isLast)
    {
        string name = chain.LayerName(end);
        if (end.Op is not Op.Neuron neuron)
            return forms[end.Name].ToLayer(name, [.. Enumerable.Repeat(1f, end.Shape.Size)], new float[end.Shape.Size]);

        Frame[] parameters = [.. model.Graph.OperandsOf(end).Skip(1).Select(operand => new Frame(shared[operand.Name], 0, operand.Shape))];
        NeuronTraits[] each = [.. NeuronTraits.OfEach(neuron.Model, end.Shape, parameters).Select(traits =>
            traits is not null && (traits.Fires || isLast) ? traits
            : throw chain.Refuse(end, "has a neuron that is more than a leaky potential that fires at a threshold", "has only that"))];

        // Scaling a neuron's weights stands in for a gain, and for a threshold of its own.
        float threshold = each.All(traits => traits.HardThreshold == each[0].HardThreshold) ? each[0].HardThreshold : 1;
        float[] scales = [.. each.Select(traits => traits.Fires ? threshold / traits.HardThreshold : 1)];
        DenseLayer layer = Operand(end, end.Operands[0], source).ToLayer(
            name == end.Name ? $"{name}.synapses" : name,
            [.. each.Select((traits, k) => traits.Gain * scales[k])], [.. each.Select((traits, k) => traits.Offset * scales[k])]);
        return layer with { NeuronName = end.Name, Neuron = Nearest(end.Name, each, threshold) };
    }

    private NeuronTraits? Nearest(string layer, NeuronTraits[] each, float threshold)
    {
        void Approximate(FormattableString wanted, FormattableString given) =>
            report(Catalog.NeuronApproximated.With(layer, Invariant(wanted), Invariant(given), chip.Name));

        float wantedLeak = each.Average(traits => traits.Leak);
        if (!each[0].Fires)
        {
            if (each.Any(traits => traits.Leak != 0))
                Approximate($"a readout that keeps {wantedLeak:G4} of its potential each step", $"a plain sum");
            return null;
        }

        float leak = chip.LeakShifts.Select(shift => 1f / (1 << shift)).OrderBy(candidate => Math.Abs(candidate - wantedLeak)).First();
        if (each.Any(traits => traits.Leak != leak))
            Approximate($"a potential that keeps {wantedLeak:G4} of itself each step", $"one that keeps {leak:G4}");
        if (each.FirstOrDefault(traits => traits.Reset != ResetKind.Hard) is { } soft)
        {
            string reset = soft.Reset == ResetKind.Subtract ? "by subtraction" : "to something other than zero";
            Approximate($"a reset {reset}", $"a reset to zero");
        }

        float[] drops = [.. each.Select(traits => Math.Max(traits.Drop, 0) * threshold / traits.Threshold)];
        if (each.Any(traits => traits.Drop < 0) || drops.Max() - drops.Min() > 1e-5f * threshold)
            Approximate($"thresholds that rise, or that fall at different rates", $"one that falls by {drops.Average():G4} a step");
        return new NeuronTraits(leak, threshold) { Drop = drops.Average(), Strict = each[0].Strict, Rounds = each[0].Rounds };
    }
}
