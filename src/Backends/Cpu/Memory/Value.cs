using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A value in memory: the field that holds its cursor, and a row of floats or words for each copy.</summary>
internal sealed record Value(string Field, TensorType Type, Layout Layout, int Steps)
{
    public bool IsBits => Type.Kind == Kind.Spikes;

    public string Cursor => IsBits ? "Cursor<ulong>" : "Cursor<float>";

    public int Words => (Layout.Length + 63) / 64;

    /// <summary>The floats from one copy to the next, if the value is or were kept as floats.</summary>
    public int Floats => Layout.IsPlain && Type.Extent != Extent.Shared ? Layout.Skew(Layout.Length) : Layout.Length;

    public int Row => IsBits ? Words : Floats;

    public long PerSample => (long)Row * Steps;

    /// <summary>The room that the value needs, in floats.</summary>
    public long FloatsPerSample => PerSample * (IsBits ? 2 : 1);

    /// <summary>The same value, if it were kept as floats or as bits.</summary>
    public Value As(Kind kind) => this with { Type = Type with { Kind = kind } };

    /// <summary>The place of a sample's first step.</summary>
    public string Sample(string sample) => Type.Extent == Extent.Shared ? Field : $"{Field} + {Code.Times(sample, PerSample)}";
}
