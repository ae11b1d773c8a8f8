using Microsoft.ML.OnnxRuntime;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;

namespace SnnCompiler.Import.Tests.SpikingOnnx;

/// <summary>Runs an ONNX file on an array in its own layout, on ONNX Runtime or as imported.</summary>
internal static class OnnxRuns
{
    public static SpikingImport Import(byte[] bytes, List<Diagnostic>? notes = null) =>
        SpikingOnnxImporter.Import(OnnxFile.Parse(bytes, "model.onnx"), note => notes?.Add(note));

    public static float[] OnRuntime(byte[] bytes, float[] values, int[] dims)
    {
        using SessionOptions options = OnnxRuntimeHost.Options(threads: 1);
        using var session = new InferenceSession(bytes, options);
        return Simulation.Run(session, values, dims, session.OutputNames[0]);
    }

    /// <summary>[time, batch, ...], as the PyTorch libraries have it.</summary>
    public static FileLayout TimeFirst(Graph graph)
    {
        static TensorLayout Swapped(TensorLayout tensor) => tensor.TimeAxis is null ? tensor : tensor with { BatchAxis = 1, TimeAxis = 0 };
        var usual = FileLayout.BatchFirst(graph);
        return new FileLayout(Swapped(usual.Input), Swapped(usual.Output));
    }

    public static (float[] Values, int[] Dims) Run(this SpikingImport import, float[] values, int[] dims)
    {
        (values, dims) = import.Layout.ToModel(values, dims);
        return import.Layout.FromModel(Interpreter.Run(import.Model, new Inputs(dims[0], values)).Output, dims[0],
            import.Model.Graph.TimeSteps);
    }
}
