// A neuron of your own is three kinds of expression. The compiler derives its backward pass, for either rule.
using SnnCompiler;

// In each sample, one of four groups of ten inputs fires more often than the others.
var random = new Random(1);
int[] labels = [.. Enumerable.Range(0, 1000).Select(_ => random.Next(4))];
float Spike(int label, int input) => random.NextSingle() < (input / 10 == label ? 0.3f : 0.1f) ? 1 : 0;
float[] spikes = [.. labels.SelectMany(label => Enumerable.Range(0, 20 * 40).Select(i => Spike(label, i % 40)))];

using var eventDriven = new EventDriven();
using var dense = new Dense();
foreach (TrainableNetwork net in new TrainableNetwork[] { eventDriven, dense })
{
    int split = 800 * net.SampleLength;
    net.Fit(spikes.AsSpan(..split), labels.AsSpan(..800), epochs: 10);
    Console.WriteLine($"{net.GetType().Name}: accuracy {net.Evaluate(spikes.AsSpan(split..), labels.AsSpan(800..)):F3}");
}

[SpikingNetwork(nameof(Define), Rule = LearningRule.MpdEd)]
internal sealed partial class EventDriven
{
    // A synaptic current charges the potential, and each spike raises the threshold for a while.
    private static readonly Neuron Adapting = Neuron.Define("adapting", n =>
    {
        Scalar current = n.State("current"), u = n.State("u"), fatigue = n.State("fatigue");
        n.Update(current, (0.5 * current) + n.Input);
        n.Update(u, (0.8 * u) + current);
        Scalar spike = n.Fire(u >= 1 + (0.3 * fatigue));
        n.Reset(u, u * (1 - spike));
        n.Reset(fatigue, (0.9 * fatigue) + spike);
    });

    public static NetworkDefinition Define()
    {
        var net = new NetworkBuilder(timeSteps: 20);
        return net.Output(net.Input(SampleKind.Spikes, 40).Dense(64).Fire(Adapting).Dense(4));
    }
}

[SpikingNetwork(nameof(Same), Rule = LearningRule.Stbp)]
internal sealed partial class Dense
{
    private static NetworkDefinition Same => EventDriven.Define();
}
