namespace SnnCompiler.IR;

// SNN3xxx: fitting a network to a chip, and the chip's files.
internal static partial class Catalog
{
    public static readonly DiagnosticKind DoesNotFit = Error("SNN3001", "The network does not fit the chip",
        "layer {0} {1}, but {2}. A network such as {3} would fit: {4}.");

    public static readonly DiagnosticKind BadChip = Error("SNN3002", "A chip description is malformed",
        "{0}. Compare the file with the \"chip\" object of a mapping.json.");

    public static readonly DiagnosticKind BadMapping = Error("SNN3003", "A mapping is malformed",
        "{0}. Write the mapping again with 'snnc compile MODEL --backend anp-i'.");

    public static readonly DiagnosticKind NewerChipFile = Error("SNN3004", "A mapping or a chip description is from a newer release",
        "the file has format version {0}, and this release reads up to version {1}. Update SnnCompiler.");

    public static readonly DiagnosticKind ChipCannotLearn = Error("SNN3005", "The chip cannot learn in this way",
        "{0}. Train on the CPU with --for-chip, then compile the result for the chip.");

    public static readonly DiagnosticKind CannotPool = Error("SNN3006", "Samples are too large for the chip",
        "samples of the shape {0} cannot be pooled to fit {1}, which takes {2} inputs beside a bias. "
        + "Reduce the features, or describe a larger chip with --chip.");

    public static readonly DiagnosticKind InexactRewrite = Warning("SNN3101",
        "The auxiliary neuron only approximates the adaptive threshold",
        "the auxiliary neuron of layer {0} is not exact, because {1}. With the best weight, {2:G4}, "
        + "random currents give {3:N0} differences against {4:N0} spikes. Train with --for-chip to remove the difference.");

    public static readonly DiagnosticKind NeuronApproximated = Warning("SNN3102", "The chip only approximates a neuron",
        "layer {0} has {1}, which becomes {2} on {3}. Check the accuracy with --data, or fine-tune with 'snnc train --for-chip'.");

    public static readonly DiagnosticKind EditedImage = Warning("SNN3103", "A weight image is not the one that was written",
        "{0} does not have the checksum that the mapping records. Unless you edited it, write the mapping again.");

    public static readonly DiagnosticKind AuxiliaryRounded = Warning("SNN3104", "An auxiliary weight is too small for the chip",
        "the auxiliary weight of layer {0} is {1:G3} units, and rounds to nothing, so its threshold does not adapt. Use fewer time steps.");

    public static readonly DiagnosticKind EnergyWithoutData = Note("SNN3201", "Energy is estimated without data",
        "with no data, the energy is counted on {0} random samples in which each input spikes at {1:0%} of the steps on average. "
        + "Give --data to count it on real samples.");

    public static readonly DiagnosticKind DistilledOnTest = Note("SNN3202", "A model is distilled on part of the test data",
        "the data has no training split, so {0:N0} of its samples teach the student, and the other {1:N0} score it. "
        + "Add a training split for a better student.");
}
