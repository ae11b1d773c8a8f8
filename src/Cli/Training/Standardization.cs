using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>Gives a network that is about to learn from scratch an input of zero mean and unit variance.</summary>
internal static class Standardization
{
    public static Network Apply(Network network, Dataset train)
    {
        // Weights that exist were made for the input as it is, and spikes must stay spikes.
        if (network.Model.Weights.Count > 0 || network.Encoding == InputEncoding.Rate || network.Graph.Contains(InputScaling.Scaled)
            || train.Kind != InputKind.Static || !network.Recipe.StandardizesInput)
            return network;

        var statistics = ChannelStatistics.Of(train);
        return network with { Model = InputScaling.Apply(network.Model, Fitted(statistics.Scale), Fitted(statistics.Shift)) };

        // A flat input has a channel for each element of an image.
        float[] Fitted(float[] values)
        {
            int channels = network.Graph.Input.Shape.Channels;
            return values.Length == 1 ? values
                : channels % values.Length == 0 ? [.. values.SelectMany(value => Enumerable.Repeat(value, channels / values.Length))]
                : [values.Average()];
        }
    }
}
