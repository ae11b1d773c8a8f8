using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using SnnCompiler.Frontend.Import.Schema;
using static SnnCompiler.Frontend.Import.Instruments;

namespace SnnCompiler.Frontend.Import;

/// <summary>
/// Runs a float model's own file in ONNX Runtime. Samples go in, and tensors come out, laid out as the imported network has them.
/// </summary>
internal sealed class ReferenceSession : IDisposable
{
    private const string Prefix = "snnc.";

    private readonly FloatSource source;
    private readonly IReadOnlyList<Tap> taps;
    private readonly InferenceSession session;

    /// <exception cref="NotSupportedException">ONNX Runtime refuses the model, or does not load here.</exception>
    public ReferenceSession(FloatSource source, IReadOnlyList<Tap> taps, int threads)
    {
        (this.source, this.taps) = (source, taps);
        session = Guarded(() =>
        {
            using SessionOptions options = OnnxRuntimeHost.Options(threads);
            return new InferenceSession(Instrumented().ToByteArray(), options);
        });
    }

    /// <summary>The values of each tap for all samples.</summary>
    public float[][] Run(float[] samples) => Guarded(() =>
    {
        int[] inputPlaces = source.Fed.Places();
        int[][] places = [.. taps.Select(tap => tap.View.Places())];
        int size = inputPlaces.Length, count = samples.Length / size, batch = source.Input.Batch;
        float[][] results = [.. places.Select(tap => new float[checked(count * tap.Length)])];
        float[] fed = new float[batch * size];
        using var options = new RunOptions();
        using OrtValue input = OrtValue.CreateTensorValueFromMemory(fed, [.. source.Input.Dims]);
        for (int first = 0; first < count; first += batch)
        {
            int used = Math.Min(batch, count - first);
            for (int i = 0; i < used * size; i++)
                fed[i] = samples[((first + (i / size)) * size) + inputPlaces[i % size]];
            using IDisposableReadOnlyCollection<OrtValue> outputs = session.Run(options, [Prefix + "input"], [input], session.OutputNames);
            for (int tap = 0; tap < taps.Count; tap++)
            {
                Span<float> result = results[tap].AsSpan(first * places[tap].Length, used * places[tap].Length);
                Scatter(outputs[tap].GetTensorDataAsSpan<float>(), taps[tap].View.Coding, places[tap], result);
            }
        }

        return results;
    });

    public void Dispose() => session.Dispose();

    private static void Scatter(ReadOnlySpan<float> tensor, Coding? coding, int[] places, Span<float> result)
    {
        (float scale, float zero) = coding ?? new Coding(1, 0);
        for (int start = 0; start < result.Length; start += places.Length)
        {
            for (int i = 0; i < places.Length; i++)
                result[start + places[i]] = (tensor[start + i] - zero) * scale;
        }
    }

    private static T Guarded<T>(Func<T> run)
    {
        try
        {
            return run();
        }
        catch (Exception fault) when (fault is OnnxRuntimeException or TypeInitializationException or DllNotFoundException)
        {
            throw new NotSupportedException(fault.GetBaseException().Message, fault);
        }
    }

    /// <summary>The model with floats at both ends, and the taps as its outputs.</summary>
    private ModelProto Instrumented()
    {
        (ModelProto model, ValueInfoProto input) = (source.File.Proto, source.Input.Info);
        string[] outputs = [.. taps.Select((_, i) => FormattableString.Invariant($"{Prefix}tap{i}"))];
        var graph = new GraphProto
        {
            Name = model.Graph.Name,
            Initializer = { model.Graph.Initializer },
            Input = { model.Graph.Input.Where(other => other.Name != input.Name), Floats(Prefix + "input", input.Type.TensorType.Shape) },
            Output = { outputs.Select(name => Floats(name)) },
            Node =
            {
                Cast(Prefix + "input", input.Name, input.Type.TensorType.ElemType),
                Dependencies.Of(model.Graph, taps.Select(tap => tap.Tensor)),
                taps.Zip(outputs, (tap, output) => Cast(tap.Tensor, output)),
            },
        };
        return new ModelProto { IrVersion = model.IrVersion, OpsetImport = { model.OpsetImport }, Graph = graph };
    }
}
