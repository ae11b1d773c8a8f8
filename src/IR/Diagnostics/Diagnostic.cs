using System.Globalization;

namespace SnnCompiler.IR;

internal enum Severity
{
    Note,
    Warning,
    Error,
}

/// <summary>An entry of the catalogue. <paramref name="Format"/> states the cause, with the values involved, and then the remedy.</summary>
internal sealed record DiagnosticKind(string Id, Severity Severity, string Title, string Format)
{
    public Diagnostic With(params object?[] values) => new(this, string.Format(CultureInfo.InvariantCulture, Format, values));
}

/// <summary>A place in a user's file. Lines and columns count from 1, and 0 means unknown.</summary>
internal sealed record Place(string? File, int Line = 0, int Column = 0)
{
    public override string ToString() =>
        Line == 0 ? File ?? "" : FormattableString.Invariant($"{File}({Line}{(Column == 0 ? "" : "," + Column)})");
}

/// <summary>One thing that the compiler has to tell the user.</summary>
internal sealed record Diagnostic(DiagnosticKind Kind, string Message, Place? Place = null)
{
    public Diagnostic At(Place? place) => this with { Place = place ?? Place };

    /// <summary>Names the file, unless the diagnostic already has one.</summary>
    public Diagnostic In(string file) => Place?.File is null ? this with { Place = (Place ?? new Place(file)) with { File = file } } : this;

    public CompileException ToException() => new([this]);

    public override string ToString() =>
        $"{(Place is null ? "" : $"{Place}: ")}{Kind.Severity.ToString().ToLowerInvariant()} {Kind.Id}: {Message}";
}
