using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>The backward graph of a mapping. It is in the source network's units, for which losses and surrogates are made.</summary>
internal static class LearningGraph
{
    /// <summary>
    /// The size of a layer's unit in the graph. A scan replays the layer's neurons in floats, which gives the chip's very potentials only if
    /// the unit is a power of two, so a spiking layer takes the nearest one.
    /// </summary>
    public static float Unit(MappedLayer layer) => layer.Threshold is null ? 1 / layer.Scale : MathF.Pow(2, -MathF.Round(MathF.Log2(layer.Scale)));

    /// <summary>Bias and auxiliary neurons are left out: the simulator supplies each current with them in it.</summary>
    public static Graph Derive(Mapping mapping, LearningOptions options)
    {
        if (!mapping.Chip.Learns)
            throw Catalog.ChipCannotLearn.With($"{mapping.Chip.Name} cannot update its own weights").ToException();
        if (options.Rule == Rule.SpikeResponse)
            throw Catalog.ChipCannotLearn.With("the chip learns with mpd-ed, std-ed or stbp").ToException();

        var spikes = new InputCoding(new TensorType(new Shape(mapping.Layers[0].Inputs), Kind.Spikes, Extent.Varying));
        DenseLayer[] layers = [.. mapping.Layers.Select((layer, index) => new DenseLayer(layer.Name, layer.Inputs, layer.Neurons, [])
        {
            NeuronName = layer.NeuronName,
            Neuron = layer.Threshold is int threshold ? new NeuronTraits(layer.Leak, threshold * Unit(layer)) : null,
            Grid = mapping.GridOf(index).ForLearning(Unit(layer), options.Rule),
        })];
        return Pipeline.Differentiation(options).Run(new Model(new Perceptron(mapping.Name, mapping.TimeSteps, spikes, layers).ToModel().Graph)).Graph;
    }
}
