using SnnCompiler.Compiler;

namespace SnnCompiler.Generator.Tests;

public sealed class SpikingModelTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_definition_trains_to_the_same_weights_at_run_time_as_in_a_generated_class()
    {
        using TrainableNetwork generated = new AdaptingByStbp(seed: 3, threads: 1);
        var settings = new ModelSettings { Rule = LearningRule.Stbp, Seed = 3 };
        using TrainableNetwork compiled = SpikingModel.From(Definitions.Custom(), settings).Compile(threads: 1);
        var data = Toy.For(generated, 100);
        Assert.Equal(generated.Fit(data.Samples, data.Labels, epochs: 2), compiled.Fit(data.Samples, data.Labels, epochs: 2));
        Assert.Equal(data.OutputsOf(generated), data.OutputsOf(compiled));
    }

    [Fact]
    public void A_network_with_every_layer_runs_as_the_interpreter_does()
    {
        var model = SpikingModel.From(Definitions.Everything());
        using CompiledNetwork net = model.CompileForInference();
        Toy.For(net, 3).AssertOutputs(model.Network.Complete(), net);
    }

    [Fact]
    public void The_notation_gives_the_IR_of_the_attribute() => Assert.Equal(
        new Project("""[SpikingNetwork("12-5-3", Input = SampleKind.Spikes, Rule = LearningRule.StdEd)] partial class Net;""").Graph,
        SpikingModel.Open("12-5-3", new ModelSettings { Input = SampleKind.Spikes, Rule = LearningRule.StdEd }).ToString());

    [Theory]
    [InlineData(Backend.Cpu, "model.safetensors")]
    [InlineData(Backend.Onnx, "model.onnx")]
    public void An_exported_network_gives_the_same_outputs(Backend backend, string file)
    {
        using TrainableNetwork net = GeneratedClassTests.Trained(typeof(EventNet));
        Assert.Contains(folder[file], SpikingModel.Of(net).Export(backend, folder.Path));
        Toy.For(net, 4).AssertOutputs(ModelSource.Open(folder[file], new ModelOptions()).Load().Complete(), net);
    }

    [Theory]
    [InlineData(Backend.AnpI, "mapping.json")]
    [InlineData(Backend.Nir, "model.nir")]
    public void A_network_is_exported_to_the_files_that_snnc_writes(Backend backend, string file)
    {
        var model = SpikingModel.Open("12-20-3", new ModelSettings { Input = SampleKind.Spikes, Rule = LearningRule.StdEd, TimeSteps = 8 });
        Assert.Contains(folder[file], model.Export(backend, folder.Path));
        Assert.Equal(backend == Backend.Nir ? ModelFormat.Nir : ModelFormat.Mapping, ModelFormats.Of(folder[file]));
    }

    [Fact]
    public void A_network_that_does_not_fit_the_chip_leaves_no_file()
    {
        Assert.Equal("SNN3001", Assert.Throws<CompileException>(() => SpikingModel.Open("12-8-8-3").Export(Backend.AnpI, folder.Path)).Id);
        Assert.Empty(Directory.EnumerateFileSystemEntries(folder.Path));
    }

    [Fact]
    public void A_fault_in_the_model_or_its_data_is_a_diagnostic()
    {
        Assert.Equal("SNN1001", IdOf("12-x-3"));
        Assert.StartsWith("SNN5", IdOf(folder["none.onnx"]), StringComparison.Ordinal);
        Assert.StartsWith("SNN4", IdOf("12-3", new ModelSettings { Data = folder["none"] }), StringComparison.Ordinal);

        static string IdOf(string model, ModelSettings? settings = null) =>
            Assert.Throws<CompileException>(() => SpikingModel.Open(model, settings)).Id;
    }

    [Fact]
    public void A_network_reads_new_data_as_it_read_its_training_data()
    {
        File.WriteAllText(folder["all.csv"], "1,2,aster\n3,4,iris\n5,6,rose\n");
        File.WriteAllText(folder["some.csv"], "5,6,rose\n");
        using CompiledNetwork net = SpikingModel.Open("2-3", new ModelSettings { Data = folder["all.csv"] }).CompileForInference();
        var model = SpikingModel.Of(net, new ModelSettings { Data = folder["some.csv"] });
        Assert.Equal("""["aster","iris","rose"]""", model.Network.Metadata["data.classes"]);
    }
}
