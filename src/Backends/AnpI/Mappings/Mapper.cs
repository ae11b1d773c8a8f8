using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>Gives each input, bias neuron and auxiliary neuron of a quantised network a slot, and lays its weights out by slot.</summary>
internal static class Mapper
{
    public static Mapping Map(Perceptron network, IEnumerable<QuantizedLayer> layers, ChipDescription chip)
    {
        var mapping = new Mapping(network.Name, chip, network.TimeSteps, network.Input, [.. layers.Select(Map)]);
        mapping.CheckSize();
        return mapping;
    }

    private static MappedLayer Map(QuantizedLayer quantized)
    {
        DenseLayer layer = quantized.Layer;
        int biasNeurons = layer.Grid!.BiasNeurons, auxiliaryNeurons = layer.Drive is null ? 0 : 1;
        short Weight(int slot, int neuron) => (short)(
            slot < layer.Inputs ? layer.Weights[(neuron * layer.Inputs) + slot]
            : slot < layer.Inputs + biasNeurons ? Share(layer.Bias![neuron], slot - layer.Inputs, biasNeurons)
            : layer.Drive![neuron]);

        int slots = layer.Inputs + biasNeurons + auxiliaryNeurons;
        short[] weights = [.. Enumerable.Range(0, slots * layer.Outputs).Select(i => Weight(i / layer.Outputs, i % layer.Outputs))];
        return new MappedLayer(layer.Name, layer.Inputs, biasNeurons, auxiliaryNeurons, layer.Outputs, weights)
        {
            NeuronName = layer.NeuronName,
            Threshold = (int?)layer.Neuron?.Threshold,
            LeakShift = (int)Math.Round(-Math.Log2(layer.Neuron?.Leak ?? 1)),
            Scale = quantized.Scale,
            Clipped = quantized.Clipped,
        };
    }

    // Whole shares that differ by at most one, and add up to the total.
    private static float Share(double total, int part, int parts) => (float)Math.Floor((total + part) / parts);
}
