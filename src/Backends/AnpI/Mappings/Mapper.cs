using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>Gives each input, bias neuron and auxiliary neuron of a quantised network a slot, and lays its weights out by slot.</summary>
internal static class Mapper
{
    /// <param name="fitted">The network.</param>
    /// <param name="chip">The chip that it was fitted to.</param>
    /// <param name="forLearning">Whether to leave the weights room to grow.</param>
    public static Mapping Map(FittedNetwork fitted, ChipDescription chip, bool forLearning = false)
    {
        Perceptron network = fitted.Network;
        MappedLayer[] layers = [.. Quantize.Layers(network, chip.Limits, forLearning).Select(Map)];
        var mapping = new Mapping(network.Name, chip, network.TimeSteps, network.Input, layers) { RewriteExact = fitted.IsExact };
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
