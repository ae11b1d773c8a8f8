namespace SnnCompiler.IR;

// SNN10xx: the notation and the builder DSL.
internal static partial class Catalog
{
    public static readonly DiagnosticKind BadNotation = Error("SNN1001", "The notation is malformed",
        "in the notation '{0}', {1}. Write the input's shape, the layers and the number of classes, as in 1x28x28-32C5-P2-128-10.");

    public static readonly DiagnosticKind UnknownPreset = Error("SNN1002", "No such preset",
        "'{0}' is neither a preset nor the notation. Write a notation such as 784-512-10, or choose one of: {1}.");

    public static readonly DiagnosticKind ForeignSignal = Error("SNN1003", "A signal belongs to another network",
        "a signal of one NetworkBuilder is used in another. Derive every signal of a network from that network's own input.");

    public static readonly DiagnosticKind BadArgument = Error("SNN1004", "A layer or neuron has an impossible setting",
        "{0} is {1}, but must be {2}. Choose another value.");
}
