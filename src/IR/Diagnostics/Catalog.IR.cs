namespace SnnCompiler.IR;

// SNN0xxx: the IR, its text form, and the passes that derive training.
internal static partial class Catalog
{
    public static readonly DiagnosticKind BadSyntax = Error("SNN0001", "IR text is malformed",
        "expected {0}, but found {1}. Compare the text with the output of 'snnc inspect'.");

    public static readonly DiagnosticKind NewerText = Error("SNN0002", "IR text is from a newer release",
        "the IR text has format version {0}, and this release reads up to version {1}. Update SnnCompiler.");

    public static readonly DiagnosticKind BadOperands = Error("SNN0003", "A layer does not fit its inputs",
        "layer {0} {1}. Change the layer or what feeds it.");

    public static readonly DiagnosticKind BadGraph = Error("SNN0004", "The graph is malformed",
        "{0}. Correct the network's definition.");

    public static readonly DiagnosticKind BadNeuron = Error("SNN0005", "A neuron is malformed",
        "neuron {0} {1}. Correct its expressions.");

    public static readonly DiagnosticKind OverLimit = Error("SNN0006", "A size is outside the limits",
        "{0} is {1}, but must be from {2} to {3}. Choose a value in that range.");

    public static readonly DiagnosticKind BadWeights = Error("SNN0007", "Weights do not fit the network",
        "parameter {0} {1}. Use weights that were made for this network.");

    public static readonly DiagnosticKind RuleDoesNotApply = Error("SNN0101", "The learning rule does not apply to a neuron",
        "{0} cannot train layer {1}: it needs {2}. Train with mpd-ed or stbp, which take any neuron.");

    public static readonly DiagnosticKind LossDoesNotApply = Error("SNN0102", "The loss does not apply to the output",
        "the {0} loss needs {1}. Choose another loss, or change the last layer.");

    public static readonly DiagnosticKind NormInCycle = Error("SNN0103", "Batch norm lies on a cycle",
        "layer {0} takes statistics over all steps, but lies on a cycle, where later steps do not exist yet. Move it out of the cycle.");

    public static readonly DiagnosticKind NothingToTrain = Error("SNN0104", "The network has nothing to train",
        "no trainable parameter reaches the output. Add a dense or convolutional layer.");

    public static readonly DiagnosticKind UnknownPass = Error("SNN0105", "No such pass",
        "no pass named '{0}' runs for this network. Choose one of: {1}.");
}
