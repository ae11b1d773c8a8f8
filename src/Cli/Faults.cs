using SnnCompiler.Compiler;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

internal static class ExitCode
{
    public const int Success = 0, BadInput = 1, BadCommandLine = 2, InternalFault = 70, Interrupted = 130;
}

/// <summary>Gives each exception its diagnostics and its exit code.</summary>
internal static class Faults
{
    public static int Report(Exception exception, Terminal terminal)
    {
        IReadOnlyList<Diagnostic> diagnostics = Diagnose(exception);
        foreach (Diagnostic diagnostic in diagnostics)
            terminal.Report(diagnostic);
        if (Environment.GetEnvironmentVariable("SNNC_DEBUG") == "1")
            terminal.Error.WriteLine(exception);
        return diagnostics[0].Kind == Catalog.InternalFault ? ExitCode.InternalFault
            : diagnostics[0].Kind == Catalog.BadCommandLine ? ExitCode.BadCommandLine
            : ExitCode.BadInput;
    }

    private static IReadOnlyList<Diagnostic> Diagnose(Exception exception)
    {
        if (exception is AggregateException or TypeInitializationException && exception.InnerException is { } inner)
            return Diagnose(inner);
        return KnownFaults.Diagnose(exception)
            ?? [Catalog.InternalFault.With($"{exception.GetType().Name}: {exception.Message.TrimEnd('.')}")];
    }
}
