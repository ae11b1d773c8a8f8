using System.Runtime.InteropServices;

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

    /// <summary>Each count as four 16-bit digits, which the floats of a checkpoint hold exactly.</summary>
    public float[] ToDigits()
    {
        long[] counts = [Samples, .. Spikes, .. MemoryMarshal.Cast<Sops, long>(Layers.AsSpan())];
        return Array.ConvertAll(MemoryMarshal.Cast<long, ushort>(counts.AsSpan()).ToArray(), digit => (float)digit);
    }

    public void SetDigits(float[] digits)
    {
        Span<long> counts = MemoryMarshal.Cast<ushort, long>(Array.ConvertAll(digits, digit => (ushort)digit).AsSpan());
        Samples = counts[0];
        counts.Slice(1, Spikes.Length).CopyTo(Spikes);
        MemoryMarshal.Cast<long, Sops>(counts[(1 + Spikes.Length)..]).CopyTo(Layers);
    }

    public void Clear()
    {
        Samples = 0;
        Array.Clear(Layers);
        Array.Clear(Spikes);
    }
}
