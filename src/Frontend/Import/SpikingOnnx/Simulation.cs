using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Frontend.Import;

/// <summary>Confirms a recovered network: on trial inputs, the interpreter must give what ONNX Runtime gives for the file.</summary>
internal static class Simulation
{
    private const string Result = "snnc::result";

    // The interpreter is slow, so a large network gets fewer trials and, where the file gives every step, only the first steps.
    private const double Budget = 2e7;
    private const int LeastSteps = 3, Trials = 6, MaxValues = 1 << 24;

    // Sums in another order can tip a potential over its threshold, which among this many is bound to happen.
    private const int ManyValues = 20_000;

    /// <summary>Throws if the two disagree, and gives a note if they cannot be compared.</summary>
    public static Diagnostic? Confirm(OnnxFile file, string output, SpikingImport import, int batch)
    {
        if (file.Inputs[0].Type.TensorType.ElemType != ElementType.Float)
            return Catalog.Unconfirmed.With("its input is not in single precision");
        try
        {
            return Compare(file, output, import, batch);
        }
        catch (Exception fault) when (fault is OnnxRuntimeException or DllNotFoundException or TypeInitializationException or FileNotFoundException or NotSupportedException)
        {
            return Catalog.Unconfirmed.With(fault is OnnxRuntimeException ? "ONNX Runtime cannot run the file" : "ONNX Runtime is not available");
        }
    }

    private static Diagnostic? Compare(OnnxFile file, string output, SpikingImport import, int batch)
    {
        (Model model, FileLayout layout) = import;
        Graph graph = model.Graph;
        double perStep = graph.Nodes.Where(node => node.Type.Extent != Extent.Shared).Sum(node => (double)node.Shape.Size * Work(graph, node));
        int steps = layout.Readout == Readout.EveryStep ? (int)Math.Min(graph.TimeSteps, Math.Max(LeastSteps, Budget / perStep)) : graph.TimeSteps;
        if (perStep * steps > 25 * Budget || (double)batch * graph.TimeSteps * graph.Nodes.Max(node => node.Type.Extent == Extent.Shared ? 0 : node.Shape.Size) > MaxValues)
            return Catalog.Unconfirmed.With("the network or its batch is too large for a quick trial");

        int trials = (int)Math.Clamp(Budget / (perStep * steps), 1, Trials);
        int inputSize = graph.Input.Shape.Size, inputSteps = layout.Input.TimeAxis is null ? 1 : graph.TimeSteps;
        bool isLarge = graph.Nodes.Where(node => node.Op is Op.Neuron).Sum(node => (long)node.Shape.Size) * steps > ManyValues;
        using SessionOptions options = OnnxRuntimeHost.Options(threads: 1);
        options.GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL;
        using var session = new InferenceSession(WithOutput(file.Proto, output), options);
        var noise = new Noise(3);
        int agreed = 0, disagreed = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            // The trials grow stronger, so that some of them make every layer fire.
            float[] sample = [.. Enumerable.Range(0, inputSteps * inputSize).Select(_ => noise.Next(-0.5f, 1) * (1 << trial))];
            (float[] values, int[] dims) = layout.Input.Arrange([.. Enumerable.Repeat(sample, batch).SelectMany(copy => copy)], batch, graph.TimeSteps);
            float[] theirs = Run(session, file.Inputs[0].Name, values, dims), ours = Interpreter.Run(
                model with { Graph = graph with { TimeSteps = steps } }, new Inputs(1, sample[..(Math.Min(steps, inputSteps) * inputSize)])).Output;
            int[] expected = layout.Output.DimsFor(batch, graph.TimeSteps);
            if (theirs.Length != Dims.Size(expected))
                throw Catalog.NotConfirmed.With($"the file gives {theirs.Length} values, not {Dims.Format(expected)}").ToException();

            ours = layout.Readout == Readout.EveryStep ? ours : layout.FromModel(ours, 1, steps).Values;
            theirs = Dims.Pick(theirs, Dims.Transposing(expected, layout.Output.BatchFirst).Take(ours.Length));
            double error = ours.Zip(theirs, (a, b) => Math.Abs((double)a - b)).Sum(), scale = theirs.Sum(value => Math.Abs((double)value));
            (agreed, disagreed) = error > (isLarge ? 0.2 : 1e-4) * scale ? (agreed, disagreed + 1) : (agreed + (scale > 0 ? 1 : 0), disagreed);
        }

        return disagreed > trials / Trials ? throw Catalog.NotConfirmed.With($"{disagreed} of {trials} differ").ToException()
            : agreed == 0 ? Catalog.Unconfirmed.With("the output stays silent on trial inputs") : null;
    }

    /// <summary>Roughly what the interpreter spends on each element of a node, in multiplications.</summary>
    private static int Work(Graph graph, Node node) => node.Op switch
    {
        Op.Linear => graph[node.Operands[1]].Shape.Positions,
        Op.Neuron or Op.Map or Op.Pool => 100,
        _ => 1,
    };

    private static byte[] WithOutput(ModelProto proto, string output)
    {
        ModelProto copy = proto.Clone();
        var toFloat = new AttributeProto { Name = "to", Type = AttributeType.Int, I = (long)ElementType.Float };
        copy.Graph.Node.Add(new NodeProto { OpType = "Cast", Input = { output }, Output = { Result }, Attribute = { toFloat } });
        copy.Graph.Output.Add(new ValueInfoProto { Name = Result, Type = new() { TensorType = new() { ElemType = ElementType.Float } } });
        return copy.ToByteArray();
    }

    public static float[] Run(InferenceSession session, string input, float[] values, int[] dims, string output = Result)
    {
        using var options = new RunOptions();
        using var tensor = OrtValue.CreateTensorValueFromMemory(values, [.. dims.Select(length => (long)length)]);
        using IDisposableReadOnlyCollection<OrtValue> results = session.Run(options, [input], [tensor], [output]);
        return results[0].GetTensorDataAsSpan<float>().ToArray();
    }
}
