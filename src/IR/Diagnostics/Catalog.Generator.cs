namespace SnnCompiler.IR;

// SNN11xx: the source generator and its build step.
internal static partial class Catalog
{
    public static readonly DiagnosticKind NotPartial = Error("SNN1101", "The class is not partial",
        "{0} is not partial, so the network's code cannot be added to it. Declare it with the 'partial' modifier.");

    public static readonly DiagnosticKind UnfitClass = Error("SNN1102", "The class cannot become a network",
        "{0} {1}. Put the attribute on a plain class, such as 'partial class Net;'.");

    public static readonly DiagnosticKind UnlistedModel = Error("SNN1103", "The model file is not in the project",
        "the project lists no model file '{0}'. Add <SpikingModel Include=\"{0}\" /> to an ItemGroup of the project file.");

    public static readonly DiagnosticKind AmbiguousModel = Error("SNN1104", "Several model files have this name",
        "'{0}' could mean {1}. Add the folder to the name.");

    public static readonly DiagnosticKind OutsideSubset = Error("SNN1105", "The generator cannot read this C#",
        "the generator reads a network's definition without running it, and cannot read {0}. " +
        "Use builder calls, constants, locals, loops, lambdas and static helpers, or compile at run time with NetworkCompiler.");

    public static readonly DiagnosticKind DefinitionFails = Error("SNN1106", "The network's definition fails",
        "the definition {0}. Correct this expression.");

    public static readonly DiagnosticKind NotADefinition = Error("SNN1107", "The member does not define a network",
        "{0} must be static, take no arguments, and give a NetworkDefinition. Change it, or name another member.");

    public static readonly DiagnosticKind GeneratorFault = Error("SNN1108", "The generator failed",
        "the generator failed with {0}. This is a fault in SnnCompiler: please report it with the network.");
}
