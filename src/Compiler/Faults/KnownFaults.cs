using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Gives ids to the faults of the data readers, the runtime and the system, none of which knows the catalogue.</summary>
internal static class KnownFaults
{
    /// <summary>Null for an exception that is a fault of the compiler itself.</summary>
    public static IReadOnlyList<Diagnostic>? Diagnose(Exception exception) => exception switch
    {
        CompileException fault => fault.Diagnostics,
        DataException fault => [Of(fault)],
        ModelFileException fault => [Of(fault)],
        IOException or UnauthorizedAccessException => [Catalog.FileSystemFault.With(exception.Message.TrimEnd('.'))],
        OutOfMemoryException => [Catalog.RanOutOfMemory.With(MemoryBudget.Available / 1e6)],
        _ => null,
    };

    public static Diagnostic Of(DataException error) =>
        KindOf(error.Fault).With(error.Message).At(error.Path is null ? null : new Place(error.Path, error.Line));

    public static Diagnostic Of(ModelFileException error) => KindOf(error.Fault).With(error.Reason).In(error.File);

    private static DiagnosticKind KindOf(FileFault fault) => fault switch
    {
        FileFault.Newer => Catalog.NewerModelFile,
        FileFault.Mismatch => Catalog.ForeignWeights,
        _ => Catalog.BadModelFile,
    };

    private static DiagnosticKind KindOf(DataFault fault) => fault switch
    {
        DataFault.NotFound => Catalog.DataNotFound,
        DataFault.UnknownFormat => Catalog.UnknownDataFormat,
        DataFault.Damaged => Catalog.DamagedData,
        DataFault.Incomplete => Catalog.IncompleteData,
        DataFault.Ambiguous => Catalog.AmbiguousData,
        DataFault.BadValue => Catalog.BadDataValue,
        DataFault.OverLimit => Catalog.DataOverLimit,
        DataFault.BadSetting => Catalog.BadDataSetting,
        DataFault.Download => Catalog.DownloadFailed,
        DataFault.Unreadable => Catalog.UnreadableData,
        _ => throw new ArgumentOutOfRangeException(nameof(fault)),
    };
}
