using SnnCompiler.Compiler;
using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>How a <see cref="SpikingModel"/> is made. Whatever is null comes from the model itself, or from the data.</summary>
public sealed record ModelSettings
{
    /// <summary>How the network learns. It also chooses the neurons of the notation and the presets.</summary>
    public LearningRule? Rule { get; init; }

    /// <summary>The number of steps for each sample.</summary>
    public int? TimeSteps { get; init; }

    /// <summary>What a sample is.</summary>
    public SampleKind? Input { get; init; }

    /// <summary>Seeds the weights that no file gives, the order of samples, and dropout.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// A file, folder or data set's name, as <c>snnc</c> takes it. The network is fitted to its samples, and calibrated on them.
    /// </summary>
    public string? Data { get; init; }

    /// <summary>
    /// The scaling that a float network wants of its input: <c>raw</c>, <c>unit</c>, <c>signed</c>, <c>standard</c> or <c>MEAN,STD</c>.
    /// </summary>
    public string? InputScaling { get; init; }

    /// <summary>The Euler step of a NIR file, in seconds.</summary>
    public double? Dt { get; init; }

    /// <summary>Hears of warnings and notes, one line for each.</summary>
    public Action<string>? Log { get; init; }

    internal bool Interpret { get; init; }

    internal Action<Diagnostic> Report
    {
        get => field ?? (diagnostic => Log?.Invoke(diagnostic.ToString()));
        init;
    }

    internal ModelOptions Options => new()
    {
        Rule = Rule?.InIR(),
        TimeSteps = TimeSteps,
        Seed = Seed,
        InputScaling = InputScaling,
        Dt = Dt is null or (> 0 and < double.PositiveInfinity)
            ? Dt
            : throw Catalog.BadArgument.With(nameof(Dt), Dt, "above 0").ToException(),
        Interpret = Interpret,
        Report = Report,
    };
}
