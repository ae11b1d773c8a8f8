namespace SnnCompiler.IR;

// SNN24xx: export to ONNX and NIR.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NotInNir = Error("SNN2401", "NIR cannot hold a layer",
        "NIR cannot hold layer {0}: {1}. Export with --backend onnx, which holds any network, or change the layer.");

    public static readonly DiagnosticKind AuxiliaryInNir = Note("SNN2402", "An adaptive threshold is rewritten for NIR",
        "NIR has no adaptive threshold, so layer {0} uses the auxiliary-neuron rewrite, which is {1}. "
        + "Export with --backend onnx to keep the neuron as it is.");

    public static readonly DiagnosticKind FeedbackInNir = Note("SNN2403", "A reset by subtraction is spelled out for NIR",
        "NIR's neurons cannot reset by subtraction, so layer {0} is written as an integrator, a Threshold and a feedback edge, "
        + "which is exact up to rounding. Check that the target platform has these nodes.");
}
