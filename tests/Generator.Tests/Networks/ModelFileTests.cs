using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Generator.Tests;

public sealed class ModelFileTests : IDisposable
{
    private const string Layers = "1x3x4-4C3-10-3";

    private readonly TemporaryFolder folder = new();

    private string File => folder["model.safetensors"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saved_network_is_a_model_for_another_instance_and_for_the_compiler()
    {
        using TrainableNetwork trained = GeneratedClassTests.Trained(typeof(ImageNet));
        var data = Toy.For(trained, 5);
        trained.Save(File);

        using var copy = new ImageNet();
        copy.Load(File);
        Assert.Equal(data.OutputsOf(trained), data.OutputsOf(copy));
        data.AssertOutputs(ModelSource.Open(File, new ModelOptions()).Load().Model, trained);
    }

    [Fact]
    public void The_input_scaling_of_snnc_is_loaded_trained_with_and_saved_again()
    {
        Network network = Fresh(Layers, new ModelOptions { TimeSteps = 4, Seed = 9 });
        Model scaled = InputScaling.Apply(network.Complete(), [3], [-1.5f]);
        AtomicFile.Write(File, (network with { Model = scaled }).Write);

        using var net = new ImageNet { LearningRate = 0.01f };
        net.Load(File);
        var data = Toy.For(net, 200);
        data.First(5).AssertOutputs(scaled, net);

        net.Fit(data.Samples, data.Labels, epochs: 10);
        Assert.InRange(net.Evaluate(data.Samples, data.Labels), 0.9, 1);
        net.Save(File);
        data.First(5).AssertOutputs(ModelSource.Open(File, new ModelOptions()).Load().Model, net);
    }

    [Theory]
    [InlineData(Layers, 5, "MpdEd", "'5 steps' where this one has '4 steps'")]
    [InlineData(Layers, 4, "StdEd", "'neuron \"aft_if\" {' where this one has 'neuron \"aft_lif\" {'")]
    [InlineData("1x3x4-4C3-11-3", 4, "MpdEd", "its fc1.weight is [11, 48], but the network's is [10, 48]")]
    [InlineData("1x3x4-4C3-3", 4, "MpdEd", "it is of another network")]
    public void A_file_of_another_network_is_refused_and_changes_nothing(string notation, int steps, string rule, string words)
    {
        AtomicFile.Write(File, Fresh(notation, new ModelOptions { TimeSteps = steps, Rule = Enum.Parse<Rule>(rule), Seed = 9 }).Write);
        using var net = new ImageNet();
        var data = Toy.For(net, 3);
        float[] before = data.OutputsOf(net);
        Assert.Contains(words, Assert.Throws<ModelFileException>(() => net.Load(File)).Message, StringComparison.Ordinal);
        Assert.Equal(before, data.OutputsOf(net));
    }

    [Fact]
    public void A_cut_stream_is_refused()
    {
        using var net = new ImageNet();
        var bytes = new MemoryStream();
        net.Save(bytes);
        Assert.Throws<ModelFileException>(() => net.Load(new MemoryStream(bytes.ToArray()[..^1])));
    }

    private static Network Fresh(string notation, ModelOptions options) => ModelSource.Open(notation, options).Load();
}
