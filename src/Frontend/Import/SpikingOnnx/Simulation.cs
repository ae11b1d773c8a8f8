using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Frontend.Import;

/// <summary>Confirms a recovered network: on trial inputs, the interpreter must give what ONNX Runtime gives for the file.</summary>
internal sealed class Simulation(SpikingImport import, int batch)
{
    private const string Result = "snnc::result";

    // The interpreter is slow, so a large network gets fewer trials and, where the file gives every step, only the first steps.
    private const double Budget = 2e7, MaxWork = 5e8;
    private const int LeastSteps = 3, MaxTrials = 6, MaxValues = 1 << 24;

    // ONNX Runtime runs every step, and appends to a sequence in quadratic time.
    private const int MaxSteps = 2000;

    // Sums in another order can tip a potential over its threshold, which among this many is bound to happen.
    private const int ManyPotentials = 20_000;

    private readonly Noise noise = new(3);

    private Graph Graph => import.Model.Graph;

    private FileLayout Layout => import.Layout;

    /// <summary>Throws if the two disagree, and gives a note if they cannot be compared.</summary>
    public static Diagnostic? Confirm(OnnxFile file, string output, SpikingImport import, int batch)
    {
        if (file.Inputs[0].Type.TensorType.ElemType != ElementType.Float)
            return Catalog.Unconfirmed.With("its input is not in single precision");
        try
        {
            return new Simulation(import, batch).Attempt(file, output);
        }
        catch (Exception fault) when (fault is DllNotFoundException or TypeInitializationException or IOException or NotSupportedException)
        {
            return Catalog.Unconfirmed.With("ONNX Runtime is not available");
        }
    }

    public static float[] Run(InferenceSession session, float[] values, int[] dims, string output)
    {
        using var options = new RunOptions();
        using var tensor = OrtValue.CreateTensorValueFromMemory(values, [.. dims.Select(length => (long)length)]);
        using IDisposableReadOnlyCollection<OrtValue> results = session.Run(options, [session.InputNames[0]], [tensor], [output]);
        return results[0].GetTensorDataAsSpan<float>().ToArray();
    }

    private static InferenceSession Open(OnnxFile file, string output)
    {
        ModelProto copy = file.Proto.Clone();
        copy.Graph.Node.Add(Instruments.Cast(output, Result));
        copy.Graph.Output.Add(Instruments.Floats(Result));

        using SessionOptions options = OnnxRuntimeHost.Options(threads: 1);
        options.GraphOptimizationLevel = GraphOptimizationLevel.ORT_DISABLE_ALL;
        return new InferenceSession(copy.ToByteArray(), options);
    }

    // Apart from Confirm, which must still compile where the assembly of this exception is missing.
    private Diagnostic? Attempt(OnnxFile file, string output)
    {
        try
        {
            return Compare(file, output);
        }
        catch (OnnxRuntimeException)
        {
            return Catalog.Unconfirmed.With("ONNX Runtime cannot run the file");
        }
    }

    private Diagnostic? Compare(OnnxFile file, string output)
    {
        Node[] nodes = [.. Graph.Nodes.Where(node => node.Type.Extent != Extent.Shared)];
        double work = nodes.Sum(node => (double)node.Shape.Size * WorkPerElement(node));
        double affordable = Math.Max(LeastSteps, Budget / work);
        int steps = Layout.Readout == Readout.EveryStep ? (int)Math.Min(Graph.TimeSteps, affordable) : Graph.TimeSteps;
        double values = (double)batch * Graph.TimeSteps * nodes.Max(node => node.Shape.Size);
        if (work * steps > MaxWork || values > MaxValues || Graph.TimeSteps > MaxSteps)
            return Catalog.Unconfirmed.With("the network or its batch is too large for a quick trial");

        long potentials = nodes.Where(node => node.Op is Op.Neuron).Sum(node => (long)node.Shape.Size) * steps;
        int count = (int)Math.Clamp(Budget / (work * steps), 1, MaxTrials);
        using InferenceSession session = Open(file, output);

        // The trials grow stronger, so that some of them make every layer fire. One of a full set may meet a tie.
        (double Error, double Scale)[] trials = [.. Enumerable.Range(0, count).Select(i => Trial(session, steps, strength: 1 << i))];
        int differing = trials.Count(trial => trial.Error > (potentials > ManyPotentials ? 0.2 : 1e-4) * trial.Scale);
        if (differing > (count == MaxTrials ? 1 : 0))
            throw Catalog.NotConfirmed.With($"{differing} of {count} differ").ToException();
        int telling = trials.Count(trial => trial.Scale > 0);
        return telling > differing ? null : Catalog.Unconfirmed.With("the output stays silent on trial inputs");
    }

    /// <summary>The summed difference between the two outputs for one random sample, and the summed size of the file's.</summary>
    private (double Error, double Scale) Trial(InferenceSession session, int steps, float strength)
    {
        int size = Graph.Input.Shape.Size, frames = Layout.Input.TimeAxis is null ? 1 : Graph.TimeSteps;
        float[] sample = [.. Enumerable.Range(0, frames * size).Select(_ => noise.Next(-0.5f, 1) * strength)];
        float[] copies = [.. Enumerable.Repeat(sample, batch).SelectMany(copy => copy)];
        (float[] values, int[] dims) = Layout.Input.Arrange(copies, batch, Graph.TimeSteps);
        float[] theirs = Run(session, values, dims, Result);
        int[] expected = Layout.Output.DimsFor(batch, Graph.TimeSteps);
        if (theirs.Length != Dims.Size(expected))
            throw Catalog.NotConfirmed.With($"the file gives {theirs.Length} values, not {Dims.Format(expected)}").ToException();

        Model shortened = import.Model with { Graph = Graph with { TimeSteps = steps } };
        float[] ours = Interpreter.Run(shortened, new Inputs(1, sample[..(Math.Min(steps, frames) * size)])).Output;
        ours = Layout.Readout == Readout.EveryStep ? ours : Layout.FromModel(ours, 1, steps).Values;
        theirs = Dims.Pick(theirs, Dims.Transposing(expected, Layout.Output.BatchFirst).Take(ours.Length));
        return (ours.Zip(theirs, (a, b) => Math.Abs((double)a - b)).Sum(), theirs.Sum(value => Math.Abs((double)value)));
    }

    /// <summary>Roughly what the interpreter spends, in multiplications.</summary>
    private int WorkPerElement(Node node) => node.Op switch
    {
        Op.Linear => Graph[node.Operands[1]].Shape.Positions,
        Op.Neuron or Op.Map or Op.Pool => 100,
        _ => 1,
    };
}
