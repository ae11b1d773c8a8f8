using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.AnpI.Tests;

/// <summary>The chip, one synapse at a time. It shares no code with the fast simulator.</summary>
internal static class PlainChip
{
    /// <summary>For each layer, its spikes and its potentials as [step, neuron], and the operations that it counted.</summary>
    public static List<(float[] Spikes, long[] Potentials, long Sops)> Run(Mapping mapping, float[] input)
    {
        List<(float[] Spikes, long[] Potentials, long Sops)> layers = [];
        long top = (1L << (mapping.Chip.Limits.PotentialBits - 1)) - 1;
        foreach (MappedLayer layer in mapping.Layers)
        {
            int size = mapping.TimeSteps * layer.Neurons;
            (float[] spikes, long[] potentials, long sops) = (new float[size], new long[size], 0);
            for (int neuron = 0; neuron < layer.Neurons; neuron++)
            {
                long u = 0;
                for (int step = 0; step < mapping.TimeSteps; step++)
                {
                    u >>= layer.LeakShift;
                    for (int slot = 0; slot < layer.Slots; slot++)
                    {
                        if (Fires(layer, input, step, slot))
                            (u, sops) = (u + layer.Weights[(slot * layer.Neurons) + neuron], sops + 1);
                    }

                    potentials[(step * layer.Neurons) + neuron] = u = Math.Clamp(u, -top - 1, top);
                    if (u >= layer.Threshold)
                        (spikes[(step * layer.Neurons) + neuron], u) = (1, 0);
                }
            }

            layers.Add((spikes, potentials, sops));
            input = spikes;
        }

        return layers;
    }

    /// <summary>The mapping after one sample. The interpreter gives the gradient of each current, from the whole backward graph.</summary>
    public static Mapping Learn(Mapping mapping, LearningOptions options, float[] input, int label, float rate, ulong seed)
    {
        Model backward = Pipeline.Differentiation(options).Run(mapping.ToTrainable(options.Rule).ToModel());
        var run = Interpreter.Run(backward, new Inputs(1, input, [label]));
        float[][] inputs = [input, .. Run(mapping, input).Select(layer => layer.Spikes)];
        return mapping with
        {
            Layers = [.. mapping.Layers.Select((layer, index) =>
            {
                Binding weightGradient = backward.Graph.Gradients.First(gradient => gradient.Key == $"{layer.Name}.weight");
                float[] deltas = run[backward.Graph[weightGradient.Value].Operands[0]];
                int largest = mapping.Chip.Limits.Layers[index].LargestWeight, bound = (1 << 30) / mapping.TimeSteps;
                uint key = (uint)new SplitMix(seed).Fork(0).Fork(index).Next();
                long InFixedPoint(float delta) => (long)MathF.Round(Math.Clamp(delta * (-rate / layer.Unit * 65536), -bound, bound));
                short[] weights = [.. layer.Weights];
                for (int i = 0; i < layer.PlasticSlots * layer.Neurons; i++)
                {
                    long change = Enumerable.Range(0, mapping.TimeSteps).Where(step => Fires(layer, inputs[index], step, i / layer.Neurons))
                        .Sum(step => InFixedPoint(deltas[(step * layer.Neurons) + (i % layer.Neurons)]));
                    uint hash = (key + (uint)i) * 0x9E3779B1;
                    uint fraction = ((hash ^ (hash >> 15)) * 0x85EBCA6B) >> 16;
                    weights[i] = (short)Math.Clamp(weights[i] + ((change + fraction) >> 16), -largest - 1, largest);
                }

                return layer with { Weights = weights };
            })],
        };
    }

    private static bool Fires(MappedLayer layer, float[] input, int step, int slot) =>
        slot >= layer.Inputs || input[(step * layer.Inputs) + slot] != 0;
}
