namespace SnnCompiler.IR;

// SNN22xx: ONNX files that already spike.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NotStepwise = Error("SNN2201", "A spiking ONNX file is not the same network at every step",
        "the file cannot be read as one network that runs step by step: {0}. "
        + "Export a forward pass that applies the same layers at every step.");

    public static readonly DiagnosticKind NotConfirmed = Error("SNN2202", "Simulation contradicts the recovered neurons",
        "the recovered network does not give the file's output on trial inputs: {0}. "
        + "Export the network in evaluation mode, with at least 3 steps, just after its state is reset.");

    public static readonly DiagnosticKind Unconfirmed = Note("SNN2203", "The recovered neurons are not confirmed",
        "the recovered neurons are not confirmed by simulation, because {0}. Compare the result of 'snnc run' with your library's.");

    public static readonly DiagnosticKind WrongFileLayout = Error("SNN2204", "An array does not have the ONNX file's layout",
        "the input has the shape {0}, but the ONNX file takes {1}. Give the array that the file itself would take.");

    public static readonly DiagnosticKind SpikingInterface = Error("SNN2205", "A spiking ONNX file's input is not supported",
        "the file {0}. "
        + "Export a forward pass that takes one tensor, with fixed sizes apart from batch and time, and that starts its own state.");

    public static readonly DiagnosticKind DroppedHead = Note("SNN2206", "A final operator is left out",
        "the final {0} is left out, since it does not change which class wins. Apply it to the output if you need its values.");

    public static readonly DiagnosticKind TakenAsOneStep = Warning("SNN2207", "A spiking ONNX file is imported as one step",
        "the whole file is imported as a single step with no state, which runs as the file does but is no use for training or a chip. "
        + "Why: {0}");
}
