using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>The input scaling of a loaded model, for a network that was compiled without one. It scales samples as they come in.</summary>
internal sealed class ChannelScaling(float[] scale, float[] shift, int inputSize)
{
    public const string Layer = "input.scaled";

    private const string ScaleName = "input.scale", ShiftName = "input.shift";

    public TensorSource[] Tensors => [new(ScaleName, [scale.Length], scale), new(ShiftName, [shift.Length], shift)];

    /// <summary>Null if the file has no scaling, or if the network has its own or takes spikes, which cannot be scaled.</summary>
    public static ChannelScaling? Read(SafetensorsReader file, NetworkInfo network)
    {
        if (!file.Tensors.TryGetValue(ScaleName, out StoredTensor? stored) || stored.Size == 0 || network.InputSize % stored.Size != 0
            || network.Input == InputKind.Spikes || network.Parameters.Any(parameter => parameter.Name == ScaleName))
            return null;
        ModelFile.CheckShape(file, ShiftName, stored.Shape);
        return new ChannelScaling(file.Read(ScaleName), file.Read(ShiftName), network.InputSize);
    }

    /// <summary>Copies whole steps, and scales them if there is a scaling.</summary>
    public static void Copy(ChannelScaling? scaling, ReadOnlySpan<float> source, Span<float> target)
    {
        source.CopyTo(target);
        scaling?.Apply(target[..source.Length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Span<float> values)
    {
        int positions = inputSize / scale.Length;
        for (int plane = 0; plane * positions < values.Length; plane++)
        {
            (float factor, float offset) = (scale[plane % scale.Length], shift[plane % scale.Length]);
            foreach (ref float value in values.Slice(plane * positions, positions))
                value = (value * factor) + offset;
        }
    }
}
