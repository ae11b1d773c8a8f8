using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>What a network takes as a sample.</summary>
public enum SampleKind
{
    /// <summary>One tensor, such as an image, that is the input at every step.</summary>
    Static,

    /// <summary>One tensor for each step.</summary>
    Sequence,

    /// <summary>One tensor of zeros and ones for each step. Only the ones cost time.</summary>
    Spikes,
}

internal static class SampleKinds
{
    public static (Kind Kind, Extent Extent) InIR(this SampleKind kind) => kind switch
    {
        SampleKind.Static => (Kind.Dense, Extent.Constant),
        SampleKind.Sequence => (Kind.Dense, Extent.Varying),
        SampleKind.Spikes => (Kind.Spikes, Extent.Varying),
        _ => throw Catalog.BadArgument.With("the kind of input", kind, "Static, Sequence or Spikes").ToException(),
    };
}
