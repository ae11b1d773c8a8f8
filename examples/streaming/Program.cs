// A recurrent network takes events one step at a time. It learns whether a dot moves left or right around a ring of 16 sensors.
using SnnCompiler;

string[] directions = ["left", "right"];
var random = new Random(1);
int[] labels = [.. Enumerable.Range(0, 1000).Select(_ => random.Next(2))];

using var net = new Tracker { LearningRate = 0.01f };
net.Fit([.. labels.SelectMany(label => Recording(label).SelectMany(frame => frame))], labels, epochs: 10);

int correct = 0;
for (int trial = 0; trial < 100; trial++)
{
    net.Reset();
    int truth = trial % 2, guess = 0;
    foreach (float[] frame in Recording(truth))
    {
        guess = net.Step(frame);
        if (trial == 1)
            Console.WriteLine($"{string.Concat(frame.Select(spike => spike > 0 ? '#' : '.'))}  {directions[guess]}");
    }

    correct += guess == truth ? 1 : 0;
}

Console.WriteLine($"accuracy {correct / 100.0:F3}");

IEnumerable<float[]> Recording(int direction)
{
    for (int step = 0, place = random.Next(16); step < 12; step++, place = (place + (direction == 0 ? 15 : 1)) % 16)
    {
        float[] frame = new float[16];
        frame[place] = 1;
        yield return frame;
    }
}

[SpikingNetwork(nameof(Define))]
internal sealed partial class Tracker
{
    private static NetworkDefinition Define()
    {
        var net = new NetworkBuilder(timeSteps: 12);
        Signal events = net.Input(SampleKind.Spikes, 16);
        Signal memory = net.Cycle([64], previous => (events.Dense(64) + previous.Dense(64, bias: false)).Fire());
        return net.Output(memory.Dense(2));
    }
}
