using SnnCompiler.Runtime;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// Runs one sample at a time through the chip, layer after layer. Simulators on several threads may share their crossbars.
/// </summary>
internal sealed class Simulator
{
    private readonly HostEncoder encoder;

    public Simulator(Mapping mapping, IReadOnlyList<Crossbar> crossbars)
    {
        encoder = new HostEncoder(mapping.Input, mapping.TimeSteps);
        Counts = new SopCounts(crossbars.Count);
        Cores = new Core[crossbars.Count];
        for (int i = 0; i < Cores.Length; i++)
        {
            SpikeTrain inputs = i == 0 ? new SpikeTrain(mapping.Layers[0].Inputs, mapping.TimeSteps) : Cores[i - 1].Spikes;
            Cores[i] = new Core(crossbars[i], inputs, mapping.TimeSteps, mapping.Chip.Limits.LargestPotential);
        }
    }

    public Core[] Cores { get; }

    public SopCounts Counts { get; }

    public void Run(Batch batch, int sample)
    {
        encoder.Encode(batch, sample, Cores[0].Inputs);
        Counts.Samples++;
        Counts.Spikes[0] += Cores[0].Inputs.Count;
        for (int i = 0; i < Cores.Length; i++)
        {
            Cores[i].Run();
            Counts.Layers[i] += new Sops(Cores[i].ForwardSops, 0, 0);
            Counts.Spikes[i + 1] += Cores[i].Spikes.Count;
        }
    }
}
