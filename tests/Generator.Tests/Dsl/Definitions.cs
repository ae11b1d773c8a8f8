namespace SnnCompiler.Generator.Tests;

/// <summary>Networks that the tests both run and have the generator read, from this very file.</summary>
internal static class Definitions
{
    public const int Steps = 6;

    private static readonly int[] Widths = [6, 4];

    public static Neuron Adapting { get; } = Neuron.Define("adapting", n =>
    {
        Scalar current = n.State("current"), u = n.State("u"), fatigue = n.State("fatigue");
        n.Update(current, (0.5 * current) + n.Input);
        n.Update(u, (0.8 * u) + current);
        Scalar spike = n.Fire(u >= 1 + (0.3 * fatigue));
        n.Reset(u, u * (1 - spike));
        n.Reset(fatigue, (0.9 * fatigue) + spike);
    });

    public static NetworkDefinition Custom()
    {
        var net = new NetworkBuilder(Steps);
        return net.Output(net.Input(SampleKind.Spikes, 12).Dense(24).Fire(Adapting).Dense(17).Fire(Adapting).Dense(3));
    }

    public static NetworkDefinition Everything()
    {
        NetworkBuilder net = new(timeSteps: 3, name: "everything");
        Signal x = net.Input(SampleKind.Sequence, 2, 6, 5).Pad(0, 1, 0, 0);
        x = x.Conv(4, (3, 1), stride: (1, 2), dilation: 2, groups: 2, bias: true).Fire(Neuron.Lif());
        x += x.Conv(x.Channels, 3, standardize: true).Fire(Neuron.AftIf(alpha: 0.25f));
        x = x.MaxPool(2).Concat(x.AveragePool(2).Slice(1, 2)).Transpose([0, 2, 1]).BatchNorm(shift: 0, momentum: 0.5f);
        x = x.Combine(net.Parameter([6], value: 1), (value, gain) => gain * Scalar.Tanh(value));
        x = x.GlobalAveragePool().Reshape([6]) + net.Pacemaker([6]);
        Signal memory = net.Cycle([6], previous => (x + previous.Dense(6, name: "back")).Fire(Neuron.SoftResetIf(2)));
        Neuron readout = Neuron.Define("readout", n =>
        {
            Scalar u = n.State("u");
            n.Update(u, (n.Parameter("keep", 0.9f) * u) + n.Input);
            n.Output(Scalar.Select(u < 0, -u, Scalar.Min(u, 4)));
        });
        return net.Output((memory + memory.Delay()).Dropout(0.5f).Dense(3).Fire(readout));
    }

    public static NetworkDefinition Computed()
    {
        var net = new NetworkBuilder(Steps / 2);
        Signal x = net.Input(new[] { 5 });
        int count = 0;
        foreach (int width in Widths)
            x = Layer(x, width << 1);
        for (int i = 9; ; i--)
        {
            if (i % 2 == 0 || !(i < 9))
                continue;
            else if (i <= 3 && count > Widths.Length)
                break;
            x = x.Twice(y => Layer(y, i > 5 ? Widths[0] + i : (int)(i * 1.5f)));
        }

        return net.Output(x.Map(Scalar.Abs).Map(Halve).Dense(2, name: "out" + count));

        Signal Layer(Signal input, int width) =>
            input.Dense(width, name: $"layer{++count}").Fire(Neuron.AftLif(tau: MathF.Exp(-1f / width), threshold: (float)(count / 7.0)));
    }

    private static Signal Twice(this Signal x, Func<Signal, Signal> block) => block(block(x));

    private static Scalar Halve(Scalar x) => x / 2;
}
