using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SnnCompiler.IR;
using Diagnostic = SnnCompiler.IR.Diagnostic;

namespace SnnCompiler.Generator;

/// <summary>A place in the user's source. Unlike a <see cref="Location"/>, it compares by value and keeps no syntax tree alive.</summary>
internal sealed record Site(string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Site Of(Location location) => new(location.GetLineSpan().Path, location.SourceSpan, location.GetLineSpan().Span);

    public Location ToLocation() => Location.Create(Path, Span, Lines);
}

/// <summary>A diagnostic of the catalogue, on its way to the C# compiler.</summary>
internal sealed record Fault(Diagnostic Diagnostic, Site? Site = null)
{
    /// <summary>Whatever was thrown, as a diagnostic: a generator that throws only leaves a warning and a missing class.</summary>
    public static Fault From(Exception exception) => exception switch
    {
        FaultException located => located.Fault,
        CompileException known => new Fault(known.Diagnostics[0]),
        _ => new Fault(Catalog.GeneratorFault.With($"{exception.GetType().Name}: {exception.Message}")),
    };

    public Microsoft.CodeAnalysis.Diagnostic ToRoslyn(Site? fallback)
    {
        var descriptor = new DiagnosticDescriptor(
            Diagnostic.Kind.Id, Diagnostic.Kind.Title, "{0}", "SnnCompiler", DiagnosticSeverity.Error, isEnabledByDefault: true);
        string message = Site is null && Diagnostic.Place is { } place ? $"{place}: {Diagnostic.Message}" : Diagnostic.Message;
        return Microsoft.CodeAnalysis.Diagnostic.Create(descriptor, (Site ?? fallback)?.ToLocation(), message);
    }
}

/// <summary>Ends the reading of a declaration at a place in the user's source.</summary>
internal sealed class FaultException(Diagnostic diagnostic, Location location) : Exception(diagnostic.Message)
{
    public Fault Fault { get; } = new(diagnostic, Site.Of(location));
}
