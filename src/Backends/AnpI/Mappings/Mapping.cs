using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// One layer on the chip. The slots before it hold its inputs, then its bias neurons, then its auxiliary neuron; the last two kinds fire at
/// every step. <paramref name="Weights"/> is [slot, neuron].
/// </summary>
internal sealed record MappedLayer(string Name, int Inputs, int BiasNeurons, int AuxiliaryNeurons, int Neurons, short[] Weights)
{
    public string NeuronName { get; init; } = $"{Name}.neuron";

    /// <summary>Null for a readout, which never fires.</summary>
    public int? Threshold { get; init; }

    public int LeakShift { get; init; }

    /// <summary>How many of the chip's units make 1 in the source network.</summary>
    public float Scale { get; init; } = 1;

    /// <summary>How many values were too large when the layer was quantised.</summary>
    public int Clipped { get; init; }

    /// <summary>The slots whose weights can learn: all but the auxiliary neuron's.</summary>
    public int PlasticSlots => Inputs + BiasNeurons;

    public int Slots => PlasticSlots + AuxiliaryNeurons;

    public float Leak => 1f / (1 << LeakShift);

    /// <summary>
    /// The chip's 1 in the source network's terms, for which losses and surrogates are made. Floats give a spiking layer's very potentials
    /// only if this is a power of two, so it takes the nearest one.
    /// </summary>
    public float Unit => Threshold is null ? 1 / Scale : MathF.Pow(2, -MathF.Round(MathF.Log2(Scale)));
}

/// <summary>A network as a chip holds it: all that the simulator needs, and all that the files store.</summary>
internal sealed record Mapping(string Name, ChipDescription Chip, int TimeSteps, InputCoding Input, IReadOnlyList<MappedLayer> Layers)
{
    private const int MostNeuronSteps = 1 << 25, RowPadding = 64;

    /// <summary>Whether the chip's neurons give the source network's spikes, apart from quantisation.</summary>
    public bool RewriteExact { get; init; } = true;

    /// <summary>What the host must know to prepare data, such as a time series' encoder and the names of the classes.</summary>
    public IReadOnlyDictionary<string, string> Metadata { get; init; } = new Dictionary<string, string>();

    /// <summary>The simulator keeps each step of a sample.</summary>
    public void CheckSize()
    {
        int valuesPerStep = Layers.Sum(layer => layer.Slots + layer.Neurons + RowPadding);
        Limits.Check("the number of time steps on the chip", TimeSteps, 1, MostNeuronSteps / valuesPerStep);
    }

    /// <summary>The same network as a graph in whole numbers.</summary>
    public Model ToModel() => Unmap(null).ToModel();

    /// <summary>The same network in each layer's <see cref="MappedLayer.Unit"/>, which can be trained with a rule.</summary>
    public Perceptron ToTrainable(Rule rule) => Unmap(rule);

    private Perceptron Unmap(Rule? rule) => new(Name, TimeSteps, Input, [.. Layers.Select((layer, index) =>
    {
        float unit = rule is null ? 1 : layer.Unit;
        float Weight(int slot, int neuron) => layer.Weights[(slot * layer.Neurons) + neuron] * unit;
        float[]? Sum(int first, int count) => count == 0
            ? null
            : [.. Enumerable.Range(0, layer.Neurons).Select(neuron => Enumerable.Range(first, count).Sum(slot => Weight(slot, neuron)))];

        var grid = Grid.Of(Chip.Limits, index, layer.BiasNeurons, layer.Leak, TimeSteps);
        float[] weights = [.. Enumerable.Range(0, layer.Neurons * layer.Inputs).Select(i => Weight(i % layer.Inputs, i / layer.Inputs))];
        return new DenseLayer(layer.Name, layer.Inputs, layer.Neurons, weights)
        {
            Bias = Sum(layer.Inputs, layer.BiasNeurons),
            Drive = Sum(layer.PlasticSlots, layer.AuxiliaryNeurons),
            Neuron = layer.Threshold is int threshold ? new NeuronTraits(layer.Leak, threshold * unit) : null,
            NeuronName = layer.NeuronName,
            Grid = rule is { } learning ? grid.ForLearning(unit, learning) : grid,
        };
    })]);
}
