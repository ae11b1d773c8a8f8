using SnnCompiler.Build;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Runtime;

namespace SnnCompiler.Generator.Tests;

public sealed class ImportStepTests : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly StringWriter log = new();

    private string Result => folder[$"item{ListedModel.Extension}"];

    public void Dispose()
    {
        folder.Dispose();
        log.Dispose();
    }

    [Fact]
    public void A_trained_model_is_embedded_with_its_weights_and_rule()
    {
        using TrainableNetwork trained = GeneratedClassTests.Trained(typeof(EventNet));
        trained.Save(folder["näive model.safetensors"]);
        Assert.True(Import($"path={folder["näive model.safetensors"]}", "Data="));

        Project project = ProjectOf("näive model.safetensors");
        Assert.Contains("trains by STD-ED", project.NetworkClass, StringComparison.Ordinal);
        using CompiledNetwork embedded = project.Create("Net");
        var data = Toy.For(trained, 5);
        Assert.Equal(data.OutputsOf(trained), data.OutputsOf(embedded));
    }

    [Fact]
    public void A_float_model_is_converted_without_data()
    {
        Assert.True(Import($"path={Repository.PathOf("examples/digits/model.onnx")}", "InputScaling=signed", "TimeSteps=7"));
        ListedModel listed = ListedModel.Parse(File.ReadAllText(Result))!;
        Assert.Contains("steps 7\n", listed.Graph, StringComparison.Ordinal);
        Assert.Contains(": spikes [64] varying", listed.Graph, StringComparison.Ordinal);
        using var weights = new SafetensorsReader(new MemoryStream(Convert.FromBase64String(listed.Weights)), "weights");
        Assert.Equal([64, 256], weights.Tensors["fc1.weight"].Shape);
    }

    [Fact]
    public void A_converted_model_is_fine_tuned_as_the_compiler_does_it()
    {
        string path = Repository.PathOf("examples/digits/model.onnx");
        Assert.True(Import($"path={path}", "InputScaling=signed", "TimeSteps=7"));
        using var generated = (TrainableNetwork)ProjectOf("model.onnx").Create("Net");
        using TrainableNetwork compiled = SpikingModel.Open(path, new ModelSettings { InputScaling = "signed", TimeSteps = 7 }).Compile();
        var data = Toy.For(compiled, 5);
        Assert.Equal(1e-4f, generated.LearningRate);
        Assert.Equal(compiled.Train(data.Samples, data.Labels), generated.Train(data.Samples, data.Labels), tolerance: 1e-5);
    }

    [Fact]
    public void A_result_that_cannot_be_written_is_an_error_too()
    {
        File.WriteAllText(folder["net.snn"], Definitions.Custom().ToString());
        Directory.CreateDirectory(Result);
        Assert.False(Import($"path={folder["net.snn"]}"));
        Assert.Contains("error SNN5008", log.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("missing.onnx", "TimeSteps=")]
    [InlineData("net.snn", "TimeSteps=many")]
    [InlineData("net.snn", "Dt=0,5")]
    public void A_fault_is_one_error_at_the_file_and_writes_nothing(string file, string setting)
    {
        File.WriteAllText(folder["net.snn"], Definitions.Custom().ToString());
        Assert.False(Import($"path={folder[file]}", setting));
        string line = Assert.Single(log.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.StartsWith($"{folder[file]}: error SNN", line, StringComparison.Ordinal);
        Assert.False(File.Exists(Result));
    }

    private Project ProjectOf(string model) =>
        new($"""[SpikingNetwork("{model}")] public partial class Net;""", Project.File(Result, File.ReadAllText(Result)));

    private bool Import(params string[] lines)
    {
        File.WriteAllLines(folder["item.request"], lines);
        return ImportStep.Run(folder["item.request"], log);
    }
}
