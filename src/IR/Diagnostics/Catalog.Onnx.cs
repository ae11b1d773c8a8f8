namespace SnnCompiler.IR;

// SNN20xx: ONNX files and their operators. SNN21xx: the conversion of float networks to spiking ones.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NotOnnx = Error("SNN2001", "The file is not an ONNX model",
        "this is not an ONNX model: {0}. {1}.");

    public static readonly DiagnosticKind BadExternalData = Error("SNN2002", "External weights cannot be read",
        "tensor '{0}' is stored in '{1}', which {2}. Put the data file that was exported with the model in the model's folder.");

    public static readonly DiagnosticKind BadOnnxTensor = Error("SNN2003", "A stored tensor is malformed",
        "tensor '{0}' {1}. Export the model again.");

    public static readonly DiagnosticKind BadOnnxNode = Error("SNN2004", "A node is malformed",
        "node {0} {1}. Export the model again, and test it with ONNX's checker.");

    public static readonly DiagnosticKind UnsupportedOperator = Error("SNN2005", "An operator is not supported",
        "operator {0} is not supported{1}, at {2}. {3}.");

    public static readonly DiagnosticKind BadOnnxInterface = Error("SNN2006", "The model's input or output cannot be used",
        "the model {0}. {1}.");

    public static readonly DiagnosticKind OnnxPartLeftOut = Note("SNN2007", "Part of the model is left out",
        "the output is '{0}'; {1}.");
}
