namespace SnnCompiler.IR;

// SNN10xx: the notation and the builder DSL.
internal static partial class Catalog
{
    public static readonly DiagnosticKind BadNotation = Error("SNN1001", "The notation is malformed",
        "in the notation '{0}', {1}. Write the input's shape, the layers and the number of classes, as in 1x28x28-32C5-P2-128-10.");

    public static readonly DiagnosticKind UnknownPreset = Error("SNN1002", "No such preset",
        "'{0}' is neither a preset nor the notation. Write a notation such as 784-512-10, or choose one of: {1}.");
}
