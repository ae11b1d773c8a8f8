using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>What one spiking layer did with one sample. Each array is [step, neuron].</summary>
internal sealed record LayerTrace(string Name, int Neurons, float[] Spikes, float[] Potentials, float[] Thresholds)
{
    public int Steps => Spikes.Length / Neurons;

    public int PlaceOf(int step, int neuron) => (step * Neurons) + neuron;

    public bool Fires(int step, int neuron) => Spikes[PlaceOf(step, neuron)] != 0;

    public int SpikesOf(int neuron) => Enumerable.Range(0, Steps).Count(step => Fires(step, neuron));
}

internal static class SampleTrace
{
    // Below this, interpreting one sample is quicker than compiling code for it.
    private const double MostInterpretedOperations = 1e8;

    /// <summary>Runs the first sample, and keeps up to <paramref name="most"/> layers from all over the network.</summary>
    public static LayerTrace[] Of(Model model, Dataset data, int most)
    {
        double operations = CostModel.Of(model.Graph, _ => null, 1).Sum(layer => layer.Operations(Rule.Stbp));
        var options = new EngineOptions { Trace = true, Capacity = 1, Threads = 1, Interpret = operations < MostInterpretedOperations };
        using Engine engine = EngineFactory.Create(model, options);
        var feeder = new Feeder(engine, data);
        feeder.Fill([0]);
        engine.Infer(feeder.Batch);
        float[] Read(string name)
        {
            (int index, ProbeInfo probe) = engine.Info.Probes.Index().First(entry => entry.Item.Name == name);
            float[] values = new float[engine.Info.TimeSteps * probe.Size];
            engine.Read(index, 0, values);
            return values;
        }

        ProbeInfo[] layers = [.. engine.Info.Layers.Where(layer => layer.Name != EncodeSpikes.Encoder)];
        return [.. Spread(layers.Length, most).Select(i => layers[i]).Select(layer => new LayerTrace(
            layer.Name, layer.Size, Read($"spikes.{layer.Name}"), Read($"potential.{layer.Name}"), Read($"threshold.{layer.Name}")))];
    }

    /// <summary>Up to <paramref name="most"/> indices below <paramref name="count"/>, evenly spaced from the first to the last.</summary>
    public static IEnumerable<int> Spread(int count, int most) =>
        count <= most ? Enumerable.Range(0, count) : Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / (most - 1)));
}
