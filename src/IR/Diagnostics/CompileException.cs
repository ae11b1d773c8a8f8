using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>A fault in a network or a model file. The message has one line for each diagnostic, with its cause and remedy.</summary>
public sealed class CompileException : Exception
{
    internal CompileException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join("\n", diagnostics)) => Diagnostics = diagnostics;

    /// <summary>The id of the first diagnostic, such as <c>SNN1001</c>.</summary>
    public string Id => Diagnostics[0].Kind.Id;

    internal IReadOnlyList<Diagnostic> Diagnostics { get; }
}
