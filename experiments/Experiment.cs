namespace SnnCompiler.Experiments;

/// <summary>One way to train: the arguments of <c>snnc train</c>, and what the paper reports for it.</summary>
internal sealed record Method(string Name, string Data, string Arguments, string Paper = "");

/// <summary>Methods that are compared, each over the same seeds.</summary>
internal sealed record Experiment(string Name, string Title, string Note, IReadOnlyList<Method> Methods)
{
    public int Seeds { get; init; } = 3;

    /// <summary>What the tables show beside the accuracy: a heading, and how to find it from a run.</summary>
    public IReadOnlyList<(string Heading, Func<Run, double> Value)> Columns { get; init; } = [];

    /// <summary>Whether it runs only when asked for by name, because it takes days on a few cores.</summary>
    public bool IsLarge { get; init; }
}
