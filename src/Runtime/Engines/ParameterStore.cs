using System.Runtime.CompilerServices;

namespace SnnCompiler.Runtime;

/// <summary>The tensors that are kept for each parameter.</summary>
internal enum Slot
{
    Value,
    Gradient,

    /// <summary>Adam's mean gradient, or SGD's velocity.</summary>
    FirstMoment,
    SecondMoment,
}

/// <summary>Parameters, gradients and optimiser state in the kernels' layouts. Outside, they are row-major in PyTorch's shapes.</summary>
internal sealed class ParameterStore
{
    private readonly IReadOnlyList<ParameterInfo> parameters;
    private readonly int[] offsets;
    private readonly Cursor<float>[] slots;

    public ParameterStore(IReadOnlyList<ParameterInfo> parameters, Arena arena)
    {
        this.parameters = parameters;
        offsets = new int[parameters.Count + 1];
        for (int i = 0; i < parameters.Count; i++)
            offsets[i + 1] = checked(offsets[i] + ((parameters[i].Layout.Length + 15) & ~15));
        slots = [.. Enum.GetValues<Slot>().Select(_ => arena.Allocate<float>(offsets[^1]))];
    }

    /// <summary>One slot of all parameters, padding included.</summary>
    public Span<float> All(Slot slot) => slots[(int)slot].Take(offsets[^1]);

    /// <summary>One slot of one parameter, padded with zeros to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cursor<float> Of(Slot slot, int parameter) => slots[(int)slot] + offsets[parameter];

    public Span<float> SpanOf(Slot slot, int parameter) => Of(slot, parameter).Take(LengthOf(parameter));

    public int LengthOf(int parameter) => offsets[parameter + 1] - offsets[parameter];

    public void Read(Slot slot, int parameter, Span<float> values) =>
        parameters[parameter].Layout.Unpack(SpanOf(slot, parameter), Sized(parameter, values));

    public float[] Read(Slot slot, int parameter)
    {
        float[] values = new float[parameters[parameter].Size];
        Read(slot, parameter, values);
        return values;
    }

    public void Write(Slot slot, int parameter, ReadOnlySpan<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, parameters[parameter].Size, nameof(values));
        parameters[parameter].Layout.Pack(values, SpanOf(slot, parameter));
    }

    private Span<float> Sized(int parameter, Span<float> values) => values[..parameters[parameter].Size];
}
