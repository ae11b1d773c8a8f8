using Microsoft.CodeAnalysis;

namespace SnnCompiler.Generator;

/// <summary>The variables of a block or a call, inside those of <paramref name="outer"/>.</summary>
internal sealed class Frame(Frame? outer, bool isCall = false)
{
    // Each semantic model makes its own symbols for locals, so a variable is known by where it is declared.
    private readonly Dictionary<Location, object?> values = [];

    /// <summary>What the call has returned.</summary>
    public object? Result { get; private set; }

    public Frame Declare(ISymbol variable, object? value)
    {
        values[KeyOf(variable)] = value;
        return this;
    }

    public object? Read(ISymbol variable, Func<Exception> unknown) => (Owner(variable) ?? throw unknown()).values[KeyOf(variable)];

    public object? Write(ISymbol variable, object? value) => (Owner(variable) ?? this).values[KeyOf(variable)] = value;

    public void Return(object? value)
    {
        if (isCall)
            Result = value;
        else
            outer?.Return(value);
    }

    private static Location KeyOf(ISymbol variable) => variable.Locations.FirstOrDefault() ?? Location.None;

    private Frame? Owner(ISymbol variable) => values.ContainsKey(KeyOf(variable)) ? this : outer?.Owner(variable);
}
