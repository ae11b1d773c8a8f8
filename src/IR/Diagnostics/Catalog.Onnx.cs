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

    public static readonly DiagnosticKind DataDoesNotFitModel = Error("SNN2101", "The data does not fit the float model",
        "the model takes static samples of {0}, but the data has {1}. Calibrate on the kind of data that the model was trained on.");

    public static readonly DiagnosticKind BadScaling = Error("SNN2102", "The input scaling is not understood",
        "'{0}' is not an input scaling{1}. "
        + "Use unit, raw, signed, peak, standard, per-channel, imagenet, or MEAN,STD for data from 0 to 1.");

    public static readonly DiagnosticKind ScalingChosen = Note("SNN2103", "The input scaling was found",
        "the model does best with the input scaling '{0}' ({1}) on {2} calibration samples: {3}. Override it with --input-scaling.");

    public static readonly DiagnosticKind StepsChosen = Note("SNN2104", "The number of steps was found",
        "at {0} steps the spiking network gets {1:0.0%} of {2} calibration samples right, and the float model {3:0.0%}. "
        + "Override it with --time-steps.");

    public static readonly DiagnosticKind ConversionLoses = Warning("SNN2105", "Conversion loses accuracy",
        "even at {0} steps the spiking network gets {1:0.0%} of {2} calibration samples right, and the float model {3:0.0%}. "
        + "Raise --time-steps, or fine-tune it with 'snnc train'.");

    public static readonly DiagnosticKind ModelGuesses = Warning("SNN2106", "The float model does badly on the data",
        "the float model gets only {0:0.0%} of the calibration samples right. "
        + "Check that it was trained on this data, or give --input-scaling.");

    public static readonly DiagnosticKind CalibratedWithoutData = Note("SNN2107", "Thresholds rest on assumptions",
        "without data, thresholds come from synthetic inputs from -1 to 1, and the input scaling is not searched for. "
        + "Calibrate with --data for fewer steps and a measured accuracy.");

    public static readonly DiagnosticKind RuntimeUnavailable = Note("SNN2108", "ONNX Runtime cannot run the model",
        "ONNX Runtime cannot run the model ({0}), so the imported float network gives the statistics and the source accuracy.");

    public static readonly DiagnosticKind NotRectified = Note("SNN2109", "An activation is not a ReLU",
        "layer {0} is not a ReLU, so its neurons apply the function to their mean current and fire at that rate. "
        + "Train with ReLU to get plain integrate-and-fire neurons, which a chip needs.");

    public static readonly DiagnosticKind ActivationsNotFinite = Error("SNN2110", "The float model overflows",
        "layer {0} gives values that are not finite during calibration. Check the model's weights and the input scaling.");
}
