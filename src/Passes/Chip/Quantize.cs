using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// A layer in whole numbers, which are <paramref name="Scale"/> times the real ones. <paramref name="Clipped"/> weights did not fit.
/// </summary>
internal sealed record QuantizedLayer(DenseLayer Layer, float Scale, int Clipped);

/// <summary>
/// Puts a perceptron with fixed thresholds into the chip's whole numbers and arithmetic. The interpreter then gives the chip's very spikes.
/// <code>u = 0.5 * u + dense(x; 0.3); u >= 1  =>  u = floor(u / 2) + dense(x; 77); u >= 256</code>
/// </summary>
internal static class Quantize
{
    public const string Name = "quantize";

    // Enough for a bias of several thresholds, at little cost in energy.
    private const int TrainedBiasNeurons = 4;

    /// <param name="network">A network that fits the chip, and whose thresholds are fixed.</param>
    /// <param name="chip">The chip.</param>
    /// <param name="leavesRoom">Whether to leave the weights room to grow, for learning.</param>
    public static IReadOnlyList<QuantizedLayer> Layers(Perceptron network, ChipLimits chip, bool leavesRoom) =>
        [.. network.Layers.Select((layer, index) =>
        {
            var choice = new ScaleChoice(layer, index, chip);
            float scale = leavesRoom ? choice.ForLearning(isLast: index == network.Layers.Count - 1) : choice.ForInference();
            return Round(choice, scale, network.TimeSteps, chip);
        })];

    public static Model Run(Perceptron network, ChipLimits chip) =>
        (network with { Layers = [.. Layers(network, chip, leavesRoom: false).Select(quantized => quantized.Layer)] }).ToModel();

    /// <summary>
    /// A model to train on the CPU, which computes exactly what the chip will. Its weights stay real, so that small updates add up,
    /// and the graph rounds them on their way in.
    /// </summary>
    public static Model ForTraining(Perceptron network, ChipLimits chip, Rule rule) => (network with
    {
        Layers = [.. Layers(network, chip, leavesRoom: true).Select((quantized, index) =>
        {
            (DenseLayer whole, DenseLayer real, float unit) = (quantized.Layer, network.Layers[index], 1 / quantized.Scale);
            int biasNeurons = Math.Min(Math.Max(whole.Grid!.BiasNeurons, TrainedBiasNeurons), new ScaleChoice(real, index, chip).BiasSlots);
            return real with
            {
                Bias = whole.Bias is null ? null : real.Bias,
                Drive = whole.Drive?.Select(weight => weight * unit).ToArray(),
                Neuron = whole.Neuron is { } neuron ? neuron with { Threshold = neuron.Threshold * unit } : null,
                Grid = whole.Grid.ForLearning(unit, rule) with { BiasNeurons = biasNeurons },
            };
        })],
    }).ToModel(roundsWeights: true);

    private static QuantizedLayer Round(ScaleChoice choice, float scale, int steps, ChipLimits chip)
    {
        (DenseLayer layer, int largest, int clipped) = (choice.Layer, choice.LargestWeight, 0);
        float[]? Whole(float[]? values, int neurons) => values?.Select(value =>
        {
            double whole = Math.Round((double)value * scale, MidpointRounding.ToEven);
            double kept = Math.Max(Math.Min(whole, largest * neurons), (-largest - 1) * neurons);
            clipped += kept == whole ? 0 : 1;
            return (float)(int)kept;
        }).ToArray();

        float[]? bias = Whole(layer.Bias, choice.BiasSlots);
        double WeightsNeeded(float value) => value / (value < 0 ? -largest - 1.0 : largest);
        int biasNeurons = bias is null ? 0 : Math.Max(1, (int)Math.Ceiling(bias.Max(WeightsNeeded)));
        NeuronTraits? neuron = layer.Neuron is { } real ? new NeuronTraits(real.Leak, WholeThreshold(real, scale)) : null;
        DenseLayer rounded = layer with
        {
            Weights = Whole(layer.Weights, 1)!,
            Bias = bias,
            Drive = Whole(layer.Drive, 1),
            Neuron = neuron,
            Grid = Grid.Of(chip, choice.Index, biasNeurons, neuron?.Leak ?? 1, steps),
        };
        return new QuantizedLayer(rounded, scale, clipped);
    }

    // A whole potential reaches the threshold when it reaches the next whole number. The margin absorbs the error of the product.
    private static float WholeThreshold(NeuronTraits neuron, float scale)
    {
        const double Margin = 0.01;
        float scaled = neuron.Threshold * scale;
        return (float)Math.Max(1, neuron.Strict ? Math.Floor(scaled + Margin) + 1 : Math.Ceiling(scaled - Margin));
    }
}
