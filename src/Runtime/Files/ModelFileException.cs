namespace SnnCompiler.Runtime;

internal enum FileFault
{
    Malformed,

    /// <summary>Written by a later release, in a format that this one does not know.</summary>
    Newer,

    /// <summary>A sound file, but of another network.</summary>
    Mismatch,
}

/// <summary>A model file is damaged, is from a newer release, or holds the weights of another network.</summary>
public sealed class ModelFileException : IOException
{
    internal ModelFileException(string file, FileFault fault, FormattableString reason)
        : base($"{file}: {FormattableString.Invariant(reason)}.") =>
        (File, Fault, Reason) = (file, fault, FormattableString.Invariant(reason));

    internal string File { get; }

    internal FileFault Fault { get; }

    internal string Reason { get; }
}
