using SnnCompiler.Cli;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Cli;

/// <summary>A scratch folder with a small data set: three classes of noisy 6 x 6 images, each with a bright band.</summary>
internal sealed class Workspace : IDisposable
{
    public const string Network = "36-16-3";

    private readonly TemporaryFolder folder = new();

    public Workspace(int samples = 60)
    {
        Directory.CreateDirectory(Data);
        Split("train", samples);
        Split("test", 30);
    }

    public string Data => this["my data é"];

    public string Run => this["run"];

    public string Model => this["run/model.safetensors"];

    public string this[string name] => folder[name];

    public static string Fixture(string name) => Repository.PathOf($"tests/Cli.Tests/Fixtures/{name}");

    public static Dictionary<string, float[]> Tensors(string path)
    {
        using var file = SafetensorsReader.Open(path);
        return file.Tensors.Keys.ToDictionary(name => name, file.Read);
    }

    /// <summary>The settings that the run in a folder was started with.</summary>
    public static Dictionary<string, string> SettingsOf(string run)
    {
        using var file = SafetensorsReader.Open(Path.Combine(run, RunFolder.Latest));
        return Checkpoint.Settings(file);
    }

    /// <summary>The arguments of a run on the data, which writes to <see cref="Run"/> unless they name a folder.</summary>
    public string[] Training(params string[] more) =>
    [
        "train", Network, "--data", Data, "--batch", "10", "--threads", "1", "--json", .. more.Contains("-o") ? more : ["-o", Run, .. more],
    ];

    public string Array(string name, float[] values, params int[] shape)
    {
        NpyWriter.Write<float>(this[name], values, shape);
        return this[name];
    }

    public void Dispose() => folder.Dispose();

    private void Split(string name, int count)
    {
        var random = new Random(count);
        byte[] pixels = [.. Enumerable.Range(0, count * 36).Select(i => (byte)(random.Next(100) + (i % 36 / 12 == i / 36 % 3 ? 150 : 0)))];
        NpyWriter.Write<byte>(Path.Combine(Data, $"x_{name}.npy"), pixels, count, 6, 6);
        NpyWriter.Write<int>(Path.Combine(Data, $"y_{name}.npy"), [.. Enumerable.Range(0, count).Select(i => i % 3)], count);
    }
}
