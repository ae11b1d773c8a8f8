// One attribute makes a network. This one learns which of seven rows of a noisy 9 x 9 image holds a bar.
using SnnCompiler;

var random = new Random(1);
(float[] images, int[] rows) = Bars(1000);
(float[] testImages, int[] testRows) = Bars(200);

using var net = new Net(seed: 3) { LearningRate = 0.01f };
net.Fit(images, rows, epochs: 5, progress =>
{
    if (progress.EndsEpoch)
        Console.WriteLine($"epoch {progress.Epoch}: loss {progress.Loss:F3}");
});

Console.WriteLine($"the first test image has its bar in row {testRows[0]}, and the network says {net.Predict(testImages.AsSpan(0, 81))}");
Console.WriteLine($"accuracy {net.Evaluate(testImages, testRows):F3}");

(float[] Images, int[] Rows) Bars(int count)
{
    int[] labels = [.. Enumerable.Range(0, count).Select(_ => random.Next(7))];
    float Pixel(int row, int i) => (i / 9 == row + 1 ? 1 : 0) + (0.4f * random.NextSingle());
    return ([.. labels.SelectMany(row => Enumerable.Range(0, 81).Select(i => Pixel(row, i)))], labels);
}

[SpikingNetwork("1x9x9-6C3-P2-21-7", TimeSteps = 6)]
internal sealed partial class Net;
