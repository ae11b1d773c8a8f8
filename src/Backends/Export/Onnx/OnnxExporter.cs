using Google.Protobuf;
using SnnCompiler.Frontend.Import;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;
using static SnnCompiler.Backends.Export.GraphWriter;

namespace SnnCompiler.Backends.Export;

internal sealed record OnnxExportOptions
{
    /// <summary>How the file takes its input and gives its output. Null is [batch, time, ...].</summary>
    public FileLayout? Layout { get; init; }

    /// <summary>Writes each step out in place of a loop, so that the file grows with the number of steps.</summary>
    public bool Unrolled { get; init; }
}

/// <summary>
/// Writes a forward graph in standard ONNX operators. Work that is the same at every step is done once, before the steps.
/// </summary>
internal sealed class OnnxExporter
{
    private const int Opset = 17, IrVersion = 8;
    private const string InputName = "input", OutputName = "output";

    // In a description, a length of 0 stands for the batch.
    private const int Batch = 0;

    private readonly FrozenModel model;
    private readonly FileLayout layout;
    private readonly GraphWriter main = new("main");
    private readonly Dictionary<string, string> values = [];
    private readonly List<Node> stepNodes = [];
    private readonly string input;

    private OnnxExporter(Model source, FileLayout? wanted)
    {
        model = new FrozenModel(source);
        layout = wanted?.Input.TimeAxis.HasValue == IsSequence ? wanted : FileLayout.BatchFirst(Graph);
        input = ReadInput();
        values[Graph.Input.Name] = input;

        HashSet<string> varying = IsSequence ? [Graph.Input.Name] : [];
        List<Node> once = [];
        foreach (Node node in Graph.Nodes.Where(node => node.Type.Extent != Extent.Shared && node.Op is not Op.Input))
        {
            if (node.Op is Op.Neuron or Op.Delay || node.Operands.Any(varying.Contains))
                varying.Add(node.Name);
            (varying.Contains(node.Name) ? stepNodes : once).Add(node);
        }

        new StepWriter(model, main, values, Filled).Write(once);
    }

    private Graph Graph => model.Graph;

    private bool IsSequence => Graph.Input.Type.Extent == Extent.Varying;

    public static byte[] Export(Model model, OnnxExportOptions? options = null)
    {
        var exporter = new OnnxExporter(model, options?.Layout);
        exporter.WriteOutput(options?.Unrolled == true ? exporter.Unroll() : exporter.Loop());
        return new ModelProto
        {
            IrVersion = IrVersion,
            ProducerName = "SnnCompiler",
            OpsetImport = { new OperatorSetIdProto { Domain = "", Version = Opset } },
            MetadataProps =
                { new StringStringEntryProto { Key = SpikingOnnxImporter.InputKindKey, Value = Keywords.Of(model.Graph.Input.Type.Kind) } },
            Graph = exporter.main.Finish(),
        }.ToByteArray();
    }

    /// <summary>The input as [time, batch, ...], or as [batch, ...] if it is static.</summary>
    private string ReadInput()
    {
        TensorLayout form = layout.Input;
        string x = Permute(main.Input(Describe(InputName, form.DimsFor(Batch, Graph.TimeSteps))), form.TimeFirst);
        return form.BatchAxis is not null && form.Features.SequenceEqual(Graph.Input.Shape) ? x
            : main.Node("Reshape", [x, main.Ints([.. IsSequence ? [Graph.TimeSteps] : Array.Empty<int>(), -1, .. Graph.Input.Shape])]);
    }

    private void WriteOutput(string steps)
    {
        TensorLayout form = layout.Output;
        string y = layout.Readout switch
        {
            Readout.LastStep => main.Node("Gather", [steps, main.Index(Graph.TimeSteps - 1)]),
            Readout.Sum => main.Node("ReduceSum", [steps, main.Ints(0)], Attribute("keepdims", 0)),
            Readout.Mean => main.Node("ReduceMean", [steps], Attribute("axes", [0]), Attribute("keepdims", 0)),
            _ => steps,
        };
        if (form.BatchAxis is null || !form.Features.SequenceEqual(Graph[Graph.Output].Shape))
            y = main.Node("Reshape", [y, main.Ints(Dims.Pick(form.DimsFor(-1, Graph.TimeSteps), form.TimeFirst))]);
        main.Add(new NodeProto { OpType = "Identity", Input = { Permute(y, Dims.Inverse(form.TimeFirst)) } }, OutputName);
        main.Output(OutputName, form.DimsFor(Batch, Graph.TimeSteps));
    }

    private string Permute(string x, int[] axes) =>
        axes.SequenceEqual(axes.Order()) ? x : main.Node("Transpose", [x], Attribute("perm", axes));

    private string Filled(Shape shape, float value)
    {
        string batch = main.Node("Gather", [main.Node("Shape", [input]), main.Ints(IsSequence ? 1 : 0)]);
        return main.Node("Expand", [main.Scalar(value), main.Node("Concat", [batch, main.Ints(shape)], Attribute("axis", 0))]);
    }

    private string WriteStep(StepWriter writer, GraphWriter graph, string step)
    {
        if (IsSequence)
            values[Graph.Input.Name] = graph.Node("Gather", [input, step]);
        writer.Write(stepNodes);
        return values[Graph.Output];
    }

    private string Unroll()
    {
        var writer = new StepWriter(model, main, values, Filled);
        string[] outputs = [.. Enumerable.Range(0, Graph.TimeSteps)
            .Select(step => main.Node("Unsqueeze", [WriteStep(writer, main, main.Index(step)), main.Ints(0)]))];
        return main.Node("Concat", outputs, Attribute("axis", 0));
    }

    private string Loop()
    {
        var body = new GraphWriter("step");
        var writer = new StepWriter(model, body, values, Filled);
        Carry[] carries = [.. stepNodes.SelectMany(StepWriter.CarriesOf)];
        string step = body.Input(Describe("step", [], ElementType.Int64)), goesOn = body.Input(Describe("goes_on", [], ElementType.Bool));
        foreach (Carry carry in carries)
            writer.Carried[carry] =
                body.Input(Describe(body.FreshName($"{carry.Node}.{carry.Variable ?? "held"}"), [Batch, .. Graph[carry.Node].Shape]));

        string output = WriteStep(writer, body, step);
        body.Output(goesOn, [], ElementType.Bool);
        foreach (Carry carry in carries)
            body.Output(writer.Carried[carry], [Batch, .. Graph[carry.Node].Shape]);
        body.Output(output, [Batch, .. Graph[Graph.Output].Shape]);

        var loop = new NodeProto
        {
            OpType = "Loop",
            Input = { main.Index(Graph.TimeSteps), main.True(), carries.Select(carry => Filled(Graph[carry.Node].Shape, 0)) },
            Attribute = { new AttributeProto { Name = "body", Type = AttributeType.Graph, G = body.Finish() } },
        };
        return main.Add(loop, [.. carries.Select(_ => main.FreshName("final")), main.FreshName("steps")]);
    }
}
