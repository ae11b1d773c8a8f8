using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;

namespace SnnCompiler.Compiler;

/// <summary>How a static input reaches the first layer.</summary>
internal enum InputEncoding
{
    /// <summary>As the same current at every step.</summary>
    Direct,

    /// <summary>As accumulate-and-fire spikes.</summary>
    Rate,
}

/// <summary>What a user can say about a model. Whatever is null comes from the model's file or recipe, or from the data.</summary>
internal sealed record ModelOptions
{
    public Rule? Rule { get; init; }

    public int? TimeSteps { get; init; }

    /// <summary>A safetensors file that replaces the model's weights.</summary>
    public string? Weights { get; init; }

    /// <summary>Seeds the weights that no file gives.</summary>
    public int Seed { get; init; }

    public InputEncoding? Encoding { get; init; }

    /// <summary>The Euler step of a NIR file, in seconds.</summary>
    public double? Dt { get; init; }

    /// <summary>Changes how the notation or a preset is built.</summary>
    public Func<NotationOptions, NotationOptions>? Layers { get; init; }

    /// <summary>The scaling that a float network wants of its input.</summary>
    public string? InputScaling { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public bool Interpret { get; init; }

    /// <summary>Sees a float network after each pass of its conversion.</summary>
    public Action<string, Model>? AfterPass { get; init; }

    /// <summary>Hears of warnings and notes.</summary>
    public Action<Diagnostic> Report { get; init; } = _ => { };
}
