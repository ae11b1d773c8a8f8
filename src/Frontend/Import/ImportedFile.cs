using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What every importer does with a file before its format matters.</summary>
internal static class ImportedFile
{
    /// <summary>The remedy for a file that is damaged.</summary>
    public const string ExportAgain = "Export or download the model again";

    /// <param name="path">The file.</param>
    /// <param name="refusal">The format's diagnostic for a file that is not one of its own, which takes a reason and a remedy.</param>
    public static byte[] Read(string path, DiagnosticKind refusal)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string reason = Path.Exists(path) ? $"it cannot be read ({fault.Message.TrimEnd('.')})" : "there is no such file";
            throw refusal.With(reason, "Check the path").ToException();
        }
    }
}
