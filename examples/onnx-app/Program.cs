// An ONNX model inside an application: its weights are in this assembly, and nothing of ONNX ships with it.
using System.IO.Compression;
using SnnCompiler;

float[] images = [.. Read("t10k-images-idx3-ubyte.gz", header: 16).Select(pixel => pixel / 255f)];
int[] labels = [.. Read("t10k-labels-idx1-ubyte.gz", header: 8).Select(label => (int)label)];

using var net = new Digits();
int answer = net.Predict(images.AsSpan(0, net.SampleLength));
Console.WriteLine($"the first digit is a {labels[0]}, and after {net.TimeSteps} steps the network says {answer}");
Console.WriteLine($"accuracy {net.Evaluate(images, labels):F3}");

static byte[] Read(string name, int header)
{
    using var file = new GZipStream(File.OpenRead(Path.Combine(AppContext.BaseDirectory, name)), CompressionMode.Decompress);
    var bytes = new MemoryStream();
    file.CopyTo(bytes);
    return bytes.ToArray()[header..];
}

[SpikingNetwork("model.onnx", InferenceOnly = true)]
internal sealed partial class Digits;
