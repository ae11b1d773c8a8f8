using SnnCompiler.Data;
using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

/// <summary>Gives the faults of the data readers their ids.</summary>
internal static class DataDiagnostics
{
    public static Diagnostic Of(DataException error) =>
        KindOf(error.Fault).With(error.Message).At(error.Path is null ? null : new Place(error.Path, error.Line));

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
