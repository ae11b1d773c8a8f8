using SnnCompiler.Runtime;

namespace SnnCompiler.Backends.AnpI;

/// <summary>A value that the host can read after a sample, as [step, neuron]. The names are those of the other engines.</summary>
internal sealed record ChipProbe(string Name, int Size, ChipProbe.Reader Read)
{
    public delegate void Reader(Core[] cores, Span<float> values);

    public ProbeInfo Info => new(Name, [Size]);

    /// <summary>The output, and where it spikes its current. A trace adds each spiking layer's spikes, potentials and threshold.</summary>
    public static ChipProbe[] Of(Mapping mapping, bool trace)
    {
        MappedLayer last = mapping.Layers[^1];
        List<ChipProbe> probes = [new("output", last.Neurons, (cores, values) => cores[^1].ReadOutput(values, last.Neurons))];
        if (last.Threshold is not null)
            probes.Add(new("output.current", last.Neurons, (cores, values) => Copy(cores[^1], cores[^1].Currents, values)));
        foreach ((int i, MappedLayer layer) in mapping.Layers.Index())
        {
            if (!trace || layer.Threshold is not int threshold)
                continue;
            probes.Add(new($"spikes.{layer.NeuronName}", layer.Neurons, (cores, values) => cores[i].Spikes.CopyTo(values, layer.Neurons)));
            probes.Add(new($"potential.{layer.NeuronName}", layer.Neurons, (cores, values) => Copy(cores[i], cores[i].Potentials, values)));
            probes.Add(new($"threshold.{layer.NeuronName}", layer.Neurons, (_, values) => values.Fill(threshold)));
        }

        return [.. probes];
    }

    private static void Copy(Core core, int[] padded, Span<float> values)
    {
        int neurons = core.Layer.Neurons;
        for (int i = 0; i < values.Length; i++)
            values[i] = padded[(i / neurons * core.Crossbar.Stride) + (i % neurons)];
    }
}
