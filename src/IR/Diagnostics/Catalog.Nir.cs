namespace SnnCompiler.IR;

// SNN23xx: reading NIR files.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NotNir = Error("SNN2301", "The file is not a NIR graph",
        "this is not a NIR graph: {0}. {1}.");

    public static readonly DiagnosticKind BadNirGraph = Error("SNN2302", "A NIR graph is malformed",
        "{0}. Export the network again, and check that the export runs to its end.");

    public static readonly DiagnosticKind BadNirNode = Error("SNN2303", "A NIR node is malformed",
        "node '{0}' ({1}) {2}. Correct the node, or export the network again.");

    public static readonly DiagnosticKind UnsupportedNirNode = Error("SNN2304", "A NIR node type is not supported",
        "node '{0}' has the type '{1}', which is not supported. Use only {2}.");

    public static readonly DiagnosticKind TransposedNirWeights = Error("SNN2305", "NIR weights are stored transposed",
        "node '{0}' gets {1} inputs, but its weights have the shape {2}: they are stored transposed. "
        + "NIR wants [outputs, inputs], so transpose them in the export.");

    public static readonly DiagnosticKind JoinedNirNames = Warning("SNN2306", "A NIR edge names a missing node",
        "edges name '{0}', which is not a node, and no edge names node '{1}', so the two are taken to be the same. "
        + "Rename one of them to be sure.");

    public static readonly DiagnosticKind AssumedTimeStep = Note("SNN2307", "A NIR file's time step is assumed",
        "the file stores no time step, so {0} s is assumed. Give the step that the network was trained with as --dt.");

    public static readonly DiagnosticKind BadTimeStep = Error("SNN2308", "The time step is not a positive number",
        "the time step is {0} s. Give a positive number of seconds as --dt.");

    public static readonly DiagnosticKind CoarseTimeStep = Warning("SNN2309", "The time step does not suit a NIR node",
        "at a step of {1} s, node '{0}' {2}. Give the step that the network was trained with as --dt.");

    public static readonly DiagnosticKind OtherOutputsIgnored = Note("SNN2310", "Only one of several outputs is used",
        "the file has several outputs, of which '{0}' is used. To use another, export the network with that one alone.");
}
