namespace SnnCompiler.IR;

// SNN50xx: files. SNN51xx: training and running. SNN52xx: the command line.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NoSuchFile = Error("SNN5001", "A file is missing",
        "{0}. Check the path.");

    public static readonly DiagnosticKind BadModelFile = Error("SNN5002", "A model file is damaged",
        "the file cannot be read, because {0}. Copy or save it again.");

    public static readonly DiagnosticKind NewerModelFile = Error("SNN5003", "A file is from a newer release",
        "{0}. Update SnnCompiler.");

    public static readonly DiagnosticKind ForeignWeights = Error("SNN5004", "A weights file is of another network",
        "the weights do not fit the network: {0}. Use weights that were made for it, under the names that 'snnc inspect' shows.");

    public static readonly DiagnosticKind StandInFile = Error("SNN5005", "A file is not the model that it stands for",
        "the file is {0}, not a model. {1}.");

    public static readonly DiagnosticKind UnknownModelFormat = Error("SNN5006", "A model's format is not known",
        "this is not ONNX, NIR, IR text (.snn), a trained model (.safetensors) or a chip mapping. Export the network to one of those.");

    public static readonly DiagnosticKind BareWeights = Error("SNN5007", "A file has weights but no network",
        "the file holds weights, but no network. Name the network as MODEL, and give this file with --weights.");

    public static readonly DiagnosticKind FileSystemFault = Error("SNN5008", "A file cannot be read or written",
        "{0}. Check the path, its permissions and the free space; files that were already there are unharmed.");

    public static readonly DiagnosticKind UntrainedWeights = Warning("SNN5009", "The network has no trained weights",
        "the network has random starting weights, from seed {0}. Train it first, or give --weights.");

    public static readonly DiagnosticKind WeightNotFinite = Error("SNN5010", "A weight is not finite",
        "parameter {0} holds infinity or NaN. Use weights from before the training diverged.");

    public static readonly DiagnosticKind NotForwardGraph = Error("SNN5011", "IR text is not a forward graph",
        "the graph is the output of a later pass, which cannot be compiled again. Use what 'snnc inspect' prints without --print-after.");

    public static readonly DiagnosticKind MappingIsFinal = Error("SNN5012", "A chip mapping cannot be compiled again",
        "a chip mapping runs only on the chip's simulator. Give the model that it was compiled from.");

    public static readonly DiagnosticKind TrainedOtherwise = Warning("SNN5013", "Weights were trained with other neurons",
        "these weights were trained with another neuron in layer {0}. Repeat the options of the training, or give this file as MODEL.");

    public static readonly DiagnosticKind CalibratedOnTest = Note("SNN5014", "A model is calibrated on test data",
        "the data has no training split, so a slice of its test split calibrates the conversion. "
        + "Add a training split to keep the two apart.");

    public static readonly DiagnosticKind SamplesDoNotFit = Error("SNN5101", "The samples do not fit the network",
        "{0}, but the network takes {1}. {2}.");

    public static readonly DiagnosticKind LabelsDoNotFit = Error("SNN5102", "The labels do not fit the network",
        "{0}. {1}.");

    public static readonly DiagnosticKind NeedsMoreMemory = Error("SNN5103", "The run would not fit in memory",
        "the run needs about {0:N0} MB at batch {1} and {2} time steps, and {3:N0} MB are available. "
        + "Lower --batch or --time-steps, or make the layers smaller.");

    public static readonly DiagnosticKind RanOutOfMemory = Error("SNN5104", "Memory ran out",
        "the run needs more than the {0:N0} MB that are available. Lower --batch, --time-steps or --limit, or make the layers smaller.");

    public static readonly DiagnosticKind SilentLayer = Warning("SNN5105", "A layer has stopped firing",
        "layer {0} is all but dead: its spike rate in epoch {1} was {2:0.####%}, and it learns only where it fires. "
        + "Lower --lr, or set --target-rate.");

    public static readonly DiagnosticKind LossNotFinite = Warning("SNN5106", "The loss is not finite",
        "the loss or a weight is not finite in epoch {0}, at step {1}. Lower --lr, set --clip, or look for NaN in the data.");

    public static readonly DiagnosticKind TrainingDiverged = Error("SNN5107", "Training diverged",
        "training diverged, so no model was written. Start again with other settings, and --overwrite if there is a checkpoint.");

    public static readonly DiagnosticKind FolderInUse = Error("SNN5108", "Another run is using the folder",
        "another run is writing to this folder. Wait for it to end, or choose another folder with -o.");

    public static readonly DiagnosticKind UnfinishedRun = Error("SNN5109", "The folder holds an unfinished run",
        "the folder holds the checkpoint of an unfinished run. "
        + "Go on with it by --resume, discard it by --overwrite, or choose another folder with -o.");

    public static readonly DiagnosticKind SettingsDiffer = Error("SNN5110", "The settings differ from the checkpoint's",
        "the run cannot resume, because its settings differ: {0}. "
        + "Repeat the first command with --resume, or start a new run in another folder with -o.");

    public static readonly DiagnosticKind CheckpointSkipped = Warning("SNN5111", "A checkpoint is damaged",
        "the checkpoint is damaged: {0}. The run goes on from the one before it.");

    public static readonly DiagnosticKind NoSoundCheckpoint = Error("SNN5112", "No checkpoint can be read",
        "the checkpoint is damaged: {0}, and there is no sound one before it. Start again with --overwrite in place of --resume.");

    public static readonly DiagnosticKind NothingToResume = Note("SNN5113", "There is nothing to resume",
        "the folder has no checkpoint, so the run starts afresh.");

    public static readonly DiagnosticKind Resuming = Note("SNN5114", "The run resumes",
        "resuming at step {0}, with {1} of {2} epochs done.");

    public static readonly DiagnosticKind Interrupted = Note("SNN5115", "The run was interrupted",
        "interrupted, and saved at step {0}. Repeat the command with --resume to go on.");

    public static readonly DiagnosticKind RanksDisagree = Error("SNN5116", "The ranks see different checkpoints",
        "the ranks did not all resume from the same step. Put the output folder on a file system that every node shares.");

    public static readonly DiagnosticKind BadCommandLine = Error("SNN5201", "The command line is wrong",
        "{0} See '{1} --help'.");

    public static readonly DiagnosticKind OptionDoesNotApply = Warning("SNN5202", "An option does not apply",
        "{0} does not apply to {1}, and is ignored. Leave it out.");

    public static readonly DiagnosticKind InternalFault = Error("SNN5299", "A fault in snnc",
        "snnc has a fault: {0}. Please report it with the command line; SNNC_DEBUG=1 prints the stack trace.");
}
