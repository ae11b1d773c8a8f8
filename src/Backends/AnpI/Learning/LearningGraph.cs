using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

internal static class LearningGraph
{
    /// <summary>
    /// The backward graph of a mapping, less its bias and auxiliary neurons: the simulator supplies each current with them in it.
    /// </summary>
    public static Graph Derive(Mapping mapping, LearningOptions options)
    {
        if (!mapping.Chip.Learns)
            throw Catalog.ChipCannotLearn.With($"{mapping.Chip.Name} cannot update its own weights").ToException();
        if (options.Rule == Rule.SpikeResponse)
            throw Catalog.ChipCannotLearn.With("the chip learns with mpd-ed, std-ed or stbp").ToException();

        var spikes = new InputCoding(new TensorType(new Shape(mapping.Layers[0].Inputs), Kind.Spikes, Extent.Varying));
        Perceptron network = mapping.ToTrainable(options.Rule);
        network = network with { Input = spikes, Layers = [.. network.Layers.Select(layer => layer with { Bias = null, Drive = null })] };
        return Pipeline.Differentiation(options).Run(network.ToModel()).Graph;
    }
}
