using SnnCompiler.Backends.Export;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.Import.Tests.SpikingOnnx;
using SnnCompiler.IR;
using static SnnCompiler.Import.Tests.Export.SampleNetworks;

namespace SnnCompiler.Import.Tests.Export;

public class OnnxExportTests
{
    [Theory]
    [MemberData(nameof(All), MemberType = typeof(SampleNetworks))]
    public void Onnx_runtime_gives_our_output_looped_and_unrolled(string name)
    {
        Model model = Build(name);
        int[] dims = FileLayout.BatchFirst(model.Graph).Input.DimsFor(Batch, model.Graph.TimeSteps);

        foreach (bool unrolled in new[] { false, true })
            Assert.Equal(OutputOf(model),
                OnnxRuns.OnRuntime(OnnxExporter.Export(model, new() { Unrolled = unrolled }), InputFor(model.Graph), dims));
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(SampleNetworks))]
    public void An_export_imports_again_with_the_same_output(string name)
    {
        Model model = Build(name);

        Model again = OnnxRuns.Import(OnnxExporter.Export(model)).Model;

        Assert.Equal(model.Graph.Input.Type, again.Graph.Input.Type);
        Assert.Equal(OutputOf(model), OutputOf(again));
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(SampleNetworks))]
    public void An_unrolled_export_rolls_up_again(string name)
    {
        Model model = Build(name);

        Model again =
            OnnxRuns.Import(OnnxExporter.Export(model, new() { Unrolled = true, Layout = OnnxRuns.TimeFirst(model.Graph) })).Model;

        Assert.Equal(model.Graph.TimeSteps, again.Graph.TimeSteps);
        Assert.Equal(OutputOf(model), OutputOf(again));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_loop_of_few_steps_keeps_its_state(int steps)
    {
        Model again = OnnxRuns.Import(OnnxExporter.Export(Build("lif", steps))).Model;

        Assert.Equal(steps, again.Graph.TimeSteps);
        Assert.Equal(OutputOf(Build("lif", 6)), OutputOf(again with { Graph = again.Graph with { TimeSteps = 6 } }));
    }

    [Fact]
    public void A_stored_export_still_opens() => Assert.Equal(
        OutputOf(Build("recurrent")),
        OutputOf(OnnxRuns.Import(File.ReadAllBytes(Repository.PathOf("tests/Import.Tests/Export/Fixtures/recurrent.onnx"))).Model));

    [Fact]
    public void The_file_does_not_grow_with_the_number_of_steps() =>
        Assert.Equal(OnnxExporter.Export(Build("recurrent", 4)).Length, OnnxExporter.Export(Build("recurrent", 100)).Length);

    [Fact]
    public void Constant_work_stays_outside_the_loop_and_norm_is_folded()
    {
        ModelProto file = ModelProto.Parser.ParseFrom(OnnxExporter.Export(Build("convolutions")));
        GraphProto body = file.Graph.Node.Single(node => node.OpType == "Loop").Find("body")!.G;

        Assert.Single(file.Graph.Node, node => node.OpType == "Conv");
        Assert.Single(body.Node, node => node.OpType == "Conv");
        Assert.DoesNotContain(file.Graph.Node.Concat(body.Node), node => node.OpType == "BatchNormalization" || node.Domain.Length > 0);
    }
}
