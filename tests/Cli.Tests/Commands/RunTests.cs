using System.Text.Json;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Cli;

public sealed class RunTests : IDisposable
{
    private static readonly string References = Repository.PathOf("tests/Core.Tests/Reference/cases");

    private readonly Workspace space = new();

    public static TheoryData<string> Cases => [.. Directory.GetDirectories(References).Select(path => Path.GetFileName(path))];

    public void Dispose() => space.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_reference_cases_give_their_outputs_loss_and_gradients(string name)
    {
        string In(string file) => Path.Combine(References, name, file);
        JsonElement settings = JsonDocument.Parse(File.ReadAllText(In("case.json"))).RootElement;
        Reply reply = Tool.Run(
        [
            "run", $"{settings.GetProperty("network")}", "--rule", $"{settings.GetProperty("rule")}",
            "--time-steps", $"{settings.GetProperty("time_steps")}", "--weights", In("weights.safetensors"),
            "--input", In("input.npy"), "--labels", In("labels.npy"), "-o", space["out.safetensors"],

            // The back end's own tests run every case on generated code.
            .. name.Contains("mpd-ed-conv") ? Array.Empty<string>() : ["--interpret"],
        ]);
        Assert.Equal("", reply.Succeeded().Error);

        using SafetensorsReader expected = SafetensorsReader.Open(In("expected.safetensors"));
        using SafetensorsReader actual = SafetensorsReader.Open(space["out.safetensors"]);
        Assert.Equal(expected.Tensors.Keys.Order(), actual.Tensors.Keys.Order());
        foreach ((string tensor, StoredTensor stored) in expected.Tensors)
        {
            Assert.Equal(stored.Shape, actual.Tensors[tensor].Shape);
            float[] wanted = expected.Read(tensor);
            Assert.All(actual.Read(tensor), (value, i) => Assert.Equal(wanted[i], value, 1e-3 * wanted.Max(Math.Abs)));
        }
    }

    [Theory]
    [InlineData("36-4-3", new[] { 2, 1, 6, 6 }, 5)]
    [InlineData("1x6x6-4-3", new[] { 2, 36 }, 5)]
    [InlineData("1x6x6-4-3", new[] { 2, 1, 6, 6 }, 5)]
    [InlineData("1x6x6-4-3", new[] { 2, 1, 1, 6, 6 }, 1)]
    [InlineData("36-4-3", new[] { 70, 3, 36 }, 3)]
    public void The_arrays_shape_tells_a_static_input_from_a_sequence(string network, int[] shape, int steps)
    {
        string input = space.Array("x.npy", new float[shape.Aggregate((a, b) => a * b)], shape);
        Reply reply = Tool.Run("run", network, "--input", input, "--interpret", "--json", "-o", space["out.safetensors"]);
        Assert.Equal((steps, "interpreter"), (reply["time_steps"], reply.Json.GetProperty("engine").GetString()));
        Assert.Contains("warning SNN5009", reply.Error);
        using var output = SafetensorsReader.Open(space["out.safetensors"]);
        Assert.Equal([shape[0], steps, 3], output.Tensors["output"].Shape);
    }

    [Fact]
    public void A_trace_shows_a_spike_wherever_the_potential_reaches_the_threshold()
    {
        string input = space.Array("x.npy", [.. Enumerable.Range(0, 72).Select(i => i % 5f)], 2, 36);
        string labels = space.Array("y.npy", [0, 2], 2);
        Tool.Run("run", Workspace.Network, "--input", input, "--labels", labels, "--trace", "-o", space["out.safetensors"]).Succeeded();
        Dictionary<string, float[]> trace = Workspace.Tensors(space["out.safetensors"]);
        Assert.Equal(
            trace["potential.neuron1"].Zip(trace["threshold.neuron1"], (u, theta) => u >= theta ? 1f : 0), trace["spikes.neuron1"]);
        Assert.Contains(1f, trace["spikes.neuron1"]);
        Assert.Contains(trace["spike_grad.neuron1"], gradient => gradient != 0);
    }
}
