// A residual network in the DSL. It learns in which of four directions the stripes of a noisy 12 x 12 image run.
using SnnCompiler;

var random = new Random(1);
int[] labels = [.. Enumerable.Range(0, 800).Select(_ => random.Next(4))];
float[] images = [.. labels.SelectMany(Stripes)];

using var net = new ResNet { LearningRate = 0.01f };
int split = 600 * net.SampleLength;
net.Fit(images.AsSpan(..split), labels.AsSpan(..600), epochs: 6);
Console.WriteLine($"accuracy {net.Evaluate(images.AsSpan(split..), labels.AsSpan(600..)):F3}");

IEnumerable<float> Stripes(int direction)
{
    (int down, int across) = direction switch { 0 => (1, 0), 1 => (0, 1), 2 => (1, 1), _ => (1, -1) };
    float phase = MathF.Tau * random.NextSingle();
    return Enumerable.Range(0, 144).Select(i => MathF.Sin((down * (i / 12)) + (across * (i % 12)) + phase) + random.NextSingle() - 0.5f);
}

[SpikingNetwork(nameof(Define))]
internal sealed partial class ResNet
{
    private static NetworkDefinition Define()
    {
        var net = new NetworkBuilder(timeSteps: 4);
        Signal x = Layer(net.Input(1, 12, 12)).MaxPool(2);
        for (int block = 0; block < 2; block++)
            x += Layer(Layer(x));
        return net.Output(x.GlobalAveragePool().Dense(4));
    }

    private static Signal Layer(Signal x) => x.Conv(16, kernel: 3).BatchNorm().Fire();
}
