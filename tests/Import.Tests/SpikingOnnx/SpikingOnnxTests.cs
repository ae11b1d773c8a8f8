using SnnCompiler.Backends.Export;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Import.Tests.Export;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Import.Tests.SpikingOnnx;

public class SpikingOnnxTests
{
    public static TheoryData<string> Cases =>
        ["snntorch-leaky-subtract", "snntorch-leaky-zero-conv", "snntorch-synaptic", "spikingjelly-lif-loop", "spikingjelly-lif-unrolled"];

    internal static byte[] Fixture(string name) =>
        File.ReadAllBytes(Repository.PathOf($"tests/Import.Tests/SpikingOnnx/Fixtures/{name}.onnx"));

    private static byte[] Case(string name) => File.ReadAllBytes(Needs.CorpusFile($"spiking-onnx/{name}/model.onnx"));

    private static (float[] Values, int[] Dims) Array(string name, string file)
    {
        NdArray array = Npy.Read(Needs.CorpusFile($"spiking-onnx/{name}/{file}.npy"));
        return (array.ToFloats(), [.. array.Shape]);
    }

    private static NeuronModel[] NeuronsOf(SpikingImport import) =>
        [.. import.Model.Graph.Nodes.Select(node => node.Op).OfType<Op.Neuron>().Select(op => op.Model)];

    [TheoryNeeding(Needs.Corpus)]
    [MemberData(nameof(Cases))]
    public void A_library_export_gives_the_library_spikes_and_again_after_our_own_export(string name)
    {
        ((float[] input, int[] dims), (float[] expected, int[] expectedDims)) = (Array(name, "input"), Array(name, "expected"));
        List<Diagnostic> notes = [];

        SpikingImport import = OnnxRuns.Import(Case(name), notes);
        byte[] exported = OnnxExporter.Export(import.Model, new() { Layout = import.Layout });

        Assert.Empty(notes);
        Assert.Equal(expectedDims, import.Run(input, dims).Dims);
        Assert.Equal(expected, import.Run(input, dims).Values);
        Assert.Equal(expected, OnnxRuns.OnRuntime(exported, input, dims));
        Assert.Equal(expected, OnnxRuns.Import(exported).Run(input, dims).Values);
    }

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("snntorch-leaky-subtract")]
    [InlineData("snntorch-synaptic")]
    [InlineData("spikingjelly-lif-loop")]
    [InlineData("spikingjelly-lif-unrolled")]
    public void A_library_export_gives_the_library_spikes_after_a_round_through_NIR(string name)
    {
        (float[] input, int[] dims) = Array(name, "input");
        SpikingImport import = OnnxRuns.Import(Case(name));

        Model again = NirExportTests.Import(NirExporter.Export(import.Model, null, _ => { }).Bytes);

        Assert.Equal(Array(name, "expected").Values, (import with { Model = again }).Run(input, dims).Values);
    }

    [TheoryNeeding(Needs.Corpus)]
    [InlineData("snntorch-leaky-subtract", 0.9f, 1, nameof(ResetKind.Subtract), true)]
    [InlineData("snntorch-leaky-zero-conv", 0.5f, 1, nameof(ResetKind.Hard), true)]
    [InlineData("spikingjelly-lif-loop", 0.5f, 0.5f, nameof(ResetKind.Hard), false)]
    [InlineData("spikingjelly-lif-unrolled", 0.5f, 0.5f, nameof(ResetKind.Hard), false)]
    public void The_chip_mapper_recognises_a_recovered_neuron(string name, float leak, float gain, string reset, bool strict)
    {
        NeuronTraits? traits = NeuronTraits.Of(NeuronsOf(OnnxRuns.Import(Case(name)))[0], []);

        Assert.NotNull(traits);
        Assert.Equal((leak, gain, 1f, reset, strict), (traits.Leak, traits.Gain, traits.Threshold, $"{traits.Reset}", traits.Strict));
    }

    [Theory]
    [InlineData("two_outputs", "[time, batch, 6]", 4, nameof(Readout.EveryStep), 2)]
    [InlineData("two_steps", "[time, batch, 6]", 2, nameof(Readout.EveryStep), 2)]
    [InlineData("batch_first", "[batch, time, 6]", 4, nameof(Readout.EveryStep), 2)]
    [InlineData("time_last", "[batch, 6, time]", 3, nameof(Readout.EveryStep), 2)]
    [InlineData("batch_of_one", "[time, batch, 2, 3]", 4, nameof(Readout.EveryStep), 2)]
    [InlineData("static_input", "[batch, 6]", 4, nameof(Readout.EveryStep), 2)]
    [InlineData("spike_counts", "[time, batch, 6]", 3, nameof(Readout.Sum), 2)]
    [InlineData("summed_list", "[batch, 6]", 3, nameof(Readout.Sum), 2)]
    [InlineData("last_potential", "[time, batch, 6]", 4, nameof(Readout.LastStep), 2)]
    [InlineData("firing_rate", "[batch, 6]", 4, nameof(Readout.Mean), 2)]
    [InlineData("recurrent", "[time, batch, 6]", 4, nameof(Readout.EveryStep), 1)]
    [InlineData("resting_potential", "[time, batch, 6]", 4, nameof(Readout.EveryStep), 1)]
    [InlineData("residual", "[batch, 2, 4, 4]", 4, nameof(Readout.Mean), 2)]
    [InlineData("adaptive", "[time, batch, 6]", 4, nameof(Readout.EveryStep), 1)]
    [InlineData("scripted", "[time, batch, 6]", 8, nameof(Readout.EveryStep), 1)]
    public void A_PyTorch_export_gives_what_ONNX_Runtime_gives(string name, string layout, int steps, string readout, int neurons)
    {
        List<Diagnostic> notes = [];
        SpikingImport import = OnnxRuns.Import(Fixture(name), notes);
        int[] dims = import.Layout.Input.DimsFor(name == "batch_of_one" ? 1 : 2, steps);
        var noise = new Noise(5);
        float[] input = [.. Enumerable.Range(0, Dims.Size(dims)).Select(_ => MathF.Round(noise.Next(-12, 40)) / 8)];
        float[] expected = OnnxRuns.OnRuntime(Fixture(name), input, dims);

        Assert.Equal((layout, steps, readout, neurons),
            ($"{import.Layout.Input}", import.Model.Graph.TimeSteps, $"{import.Layout.Readout}", NeuronsOf(import).Length));
        Assert.DoesNotContain(notes, note => note.Kind == Catalog.Unconfirmed);
        Assert.True(expected.Distinct().Count() > 1);
        Assert.Equal(expected, import.Run(input, dims).Values);
        Assert.Equal(expected, OnnxRuns.OnRuntime(OnnxExporter.Export(import.Model, new() { Layout = import.Layout }), input, dims));
    }

    [Theory]
    [InlineData("batch_first")]
    [InlineData("recurrent")]
    [InlineData("resting_potential")]
    [InlineData("adaptive")]
    [InlineData("scripted")]
    public void A_recovered_network_sends_gradients_to_every_weight_and_bias(string name)
    {
        Model model = OnnxRuns.Import(Fixture(name)).Model;
        foreach (Rule rule in new[] { Rule.MpdEd, Rule.Stbp })
        {
            Model backward = Pipeline.Differentiation(new LearningOptions(rule)).Run(model);
            var run = Interpreter.Run(backward, new Inputs(8, SampleNetworks.InputFor(model.Graph, 8), [0, 1, 2, 0, 1, 2, 0, 1]));

            Dictionary<string, float[]> gradients = backward.Graph.Gradients.ToDictionary(bound => bound.Key, bound => run[bound.Value]);
            foreach (Node layer in model.Graph.Nodes.Where(node => node.Op is Op.Linear))
                Assert.All([layer.Operands[1], layer.Operands[2]], name => Assert.Contains(gradients[name], gradient => gradient != 0));
        }
    }

    [Fact]
    public Task Recovered_neurons_read_as_they_were_written() =>
        VerifyXunit.Verifier.Verify(
            string.Join("\n", new[] { "batch_first", "recurrent", "resting_potential", "adaptive", "firing_rate", "scripted" }
            .Select(name => $"# {name}\n{OnnxRuns.Import(Fixture(name)).Model.Graph}")));

    [Fact]
    public void An_array_in_another_layout_is_refused() =>
        Assert.Equal("SNN2204",
            Assert.Throws<CompileException>(() => OnnxRuns.Import(Fixture("time_last")).Run(new float[36], [3, 2, 6])).Id);
}
