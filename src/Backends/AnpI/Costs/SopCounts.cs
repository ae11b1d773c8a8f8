namespace SnnCompiler.Backends.AnpI;

/// <summary>Synaptic operations: spikes that reach a neuron, weights that are read for a gradient, and weights that are updated.</summary>
internal readonly record struct Sops(long Forward, long Gradient, long Update)
{
    public long Total => Forward + Gradient + Update;

    public static Sops operator +(Sops a, Sops b) => new(a.Forward + b.Forward, a.Gradient + b.Gradient, a.Update + b.Update);
}

/// <summary>What the simulator has counted, layer by layer.</summary>
internal sealed class SopCounts(int layers)
{
    public long Samples { get; set; }

    public Sops[] Layers { get; } = new Sops[layers];

    /// <summary>The input spikes, then each layer's.</summary>
    public long[] Spikes { get; } = new long[layers + 1];

    public double SopsPerSample => PerSample(Layers.Sum(layer => layer.Total));

    public double PerSample(long count) => (double)count / Math.Max(1, Samples);

    public void Add(SopCounts other)
    {
        Samples += other.Samples;
        for (int i = 0; i < Layers.Length; i++)
            Layers[i] += other.Layers[i];
        for (int i = 0; i < Spikes.Length; i++)
            Spikes[i] += other.Spikes[i];
    }

    public void Clear()
    {
        Samples = 0;
        Array.Clear(Layers);
        Array.Clear(Spikes);
    }
}
