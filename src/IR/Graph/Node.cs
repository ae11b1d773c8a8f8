namespace SnnCompiler.IR;

/// <summary>An operation and the one value that it gives. Operands are the names of other nodes.</summary>
internal sealed record Node(string Name, Op Op, IReadOnlyList<string> Operands, TensorType Type)
{
    /// <summary>Set by fusion: neighbouring nodes with the same number run as one loop.</summary>
    public int? Kernel { get; init; }

    /// <summary>Set by buffer planning: values with the same number share memory.</summary>
    public int? Buffer { get; init; }

    public Shape Shape => Type.Shape;
}
