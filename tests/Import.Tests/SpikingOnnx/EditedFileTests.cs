using Google.Protobuf;
using SnnCompiler.Backends.Export;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.Import.Tests.Export;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.SpikingOnnx;

/// <summary>Files that are changed after their export, into other spellings or into something that must be refused.</summary>
public class EditedFileTests
{
    private static byte[] Edited(byte[] bytes, Action<GraphProto> edit)
    {
        ModelProto file = ModelProto.Parser.ParseFrom(bytes);
        edit(file.Graph);
        return file.ToByteArray();
    }

    private static CompileException Refusal(string fixture, Action<GraphProto> edit) =>
        Assert.Throws<CompileException>(() => OnnxRuns.Import(Edited(SpikingOnnxTests.Fixture(fixture), edit)));

    [Fact]
    public void A_scan_gives_what_the_loop_gives()
    {
        Model model = SampleNetworks.Build("recurrent");
        byte[] scanning = Edited(OnnxExporter.Export(model, new() { Layout = OnnxRuns.TimeFirst(model.Graph) }), graph =>
        {
            NodeProto loop = graph.Node.Single(node => node.OpType == "Loop");
            GraphProto body = loop.Find("body")!.G;
            NodeProto gather = body.Node.Single(node => node.OpType == "Gather");
            loop.Find("body")!.G = new GraphProto
            {
                Name = body.Name,
                Input = { body.Input.Skip(2), GraphWriter.Describe(gather.Output[0], [0, 7]) },
                Output = { body.Output.Skip(1) },
                Node = { body.Node.Where(node => !ReferenceEquals(node, gather) && node.Output[0] != body.Output[0].Name) },
                Initializer = { body.Initializer },
            };
            graph.Node[graph.Node.IndexOf(loop)] = new NodeProto
            {
                OpType = "Scan",
                Input = { loop.Input.Skip(2), gather.Input[0] },
                Output = { loop.Output },
                Attribute = { loop.Attribute, GraphWriter.Attribute("num_scan_inputs", 1) },
            };
        });
        List<Diagnostic> notes = [];

        Assert.Equal(SampleNetworks.OutputOf(model), SampleNetworks.OutputOf(OnnxRuns.Import(scanning, notes).Model));
        Assert.Empty(notes);
    }

    [Theory]
    [InlineData(0, "does not give the file's output on trial inputs")]
    [InlineData(3, "joins results that are not the steps of one network")]
    public void A_file_with_one_step_that_differs_runs_as_a_single_step_and_says_why(int step, string cause)
    {
        byte[] bytes = Edited(SpikingOnnxTests.Fixture("resting_potential"), graph =>
            graph.Node.Where(node => node.OpType == "Div").ElementAt(step).OpType = "Mul");
        float[] input = [.. Enumerable.Range(0, 48).Select(i => i * 7 % 11 / 4f)];
        List<Diagnostic> notes = [];

        SpikingImport import = OnnxRuns.Import(bytes, notes);

        Assert.Contains(cause, Assert.Single(notes, note => note.Kind == Catalog.TakenAsOneStep).Message, StringComparison.Ordinal);
        Assert.Equal(OnnxRuns.OnRuntime(bytes, input, [4, 2, 6]), import.Run(input, [4, 2, 6]).Values);
    }

    [Fact]
    public void A_loop_that_may_stop_early_is_refused() => Assert.Equal("SNN2201", Refusal("scripted", graph =>
    {
        GraphProto body = graph.Node.Single(node => node.OpType == "Loop").Find("body")!.G;
        body.Output[0].Name = body.Node.First(node => node.OpType == "Greater").Output[0];
    }).Id);

    [Fact]
    public void All_unknown_operators_are_reported_at_once()
    {
        CompileException fault = Refusal("recurrent", graph =>
        {
            graph.Node.First(node => node.OpType == "Gemm").OpType = "LSTM";
            graph.Node.Last(node => node.OpType == "Gemm").OpType = "Einsum";
        });

        Assert.Equal([Catalog.UnsupportedOperator, Catalog.UnsupportedOperator], fault.Diagnostics.Select(diagnostic => diagnostic.Kind));
    }

    [Fact]
    public void A_state_that_is_passed_in_is_refused() =>
        Assert.Equal("SNN2205", Refusal("recurrent", graph => graph.Input.Add(GraphWriter.Describe("mem", [2, 5]))).Id);

    [Fact]
    public void The_manual_lists_the_operators_that_only_spiking_files_may_use()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/spiking-formats.md"));

        Assert.All(Tracer.Operators, name => Assert.Contains($"`{name}`", page, StringComparison.Ordinal));
    }

    [Fact]
    public void A_mutated_graph_imports_or_gets_a_diagnostic()
    {
        string[] operators = [.. Tracer.Operators, .. ConstantFolder.Operators, "Gemm", "Conv", "MaxPool", "ReduceMax"];
        string[] fixtures = ["scripted", "firing_rate", "residual", "last_potential", "batch_first", "resting_potential"];
        byte[][] seeds =
        [
            .. fixtures.Select(SpikingOnnxTests.Fixture),
            OnnxExporter.Export(SampleNetworks.Build("branches", 3)),
        ];
        Mutants.Survive(seeds, (bytes, random) => Edited(bytes, graph =>
        {
            NodeProto[] nodes = [.. OnnxFile.GraphsIn(graph).SelectMany(inner => inner.Node)];
            NodeProto node = nodes[random.Next(nodes.Length)], other = nodes[random.Next(nodes.Length)];
            Action[] edits =
            [
                () => node.OpType = operators[random.Next(operators.Length)],
                () => node.Input.Add(other.Output[0]),
                () => node.Input.Insert(random.Next(node.Input.Count + 1), other.Input.FirstOrDefault() ?? ""),
                () => node.Input.Remove(node.Input.LastOrDefault() ?? ""),
                () => node.Attribute.ToList().ForEach(attribute => attribute.I = random.Next(-3, 9)),
                () => graph.Input[0].Type.TensorType.Shape.Dim[random.Next(2)].DimValue = 1L << random.Next(40),
            ];
            edits[random.Next(edits.Length)]();
        }), bytes => OnnxRuns.Import(bytes));
    }
}
