using System.Reflection;

namespace SnnCompiler.IR;

/// <summary>Every diagnostic that the compiler can give, in one file for each stage. An id never changes its meaning.</summary>
internal static partial class Catalog
{
    public static IEnumerable<DiagnosticKind> All =>
        typeof(Catalog).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(entry => entry.GetValue(null)).OfType<DiagnosticKind>().OrderBy(kind => kind.Id, StringComparer.Ordinal);

    private static DiagnosticKind Error(string id, string title, string format) => new(id, Severity.Error, title, format);

    private static DiagnosticKind Warning(string id, string title, string format) => new(id, Severity.Warning, title, format);

    private static DiagnosticKind Note(string id, string title, string format) => new(id, Severity.Note, title, format);
}
