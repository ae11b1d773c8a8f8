using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The samples that a finished run is scored on, and the name of their split.</summary>
internal sealed record ShownSplit(string Name, Dataset Samples)
{
    /// <summary>A run that leaves the test split unread shows the validation data, or else a little of the training data.</summary>
    public static ShownSplit Of(Dataset train, Dataset? validation, Dataset? test) =>
        test is not null ? new("test", test)
        : validation is not null ? new("validation", validation)
        : new("training", train.Take(1000));
}

/// <summary>
/// A finished run. Each epoch has a spike rate for each of <paramref name="Layers"/>, and <paramref name="Score"/> is that of
/// <paramref name="Shown"/>.
/// </summary>
internal sealed record TrainingRun(
    string Title, Model Model, Rule Rule, TrainingSession Session, IReadOnlyList<ProbeInfo> Layers, ShownSplit Shown, Score Score)
{
    public IReadOnlyList<EpochMetrics> History => Session.State.History;

    /// <summary>The end of a sentence that says how the run learned.</summary>
    public string Course =>
        $"with {Keywords.Of(Rule, '-').ToUpperInvariant()} over {Model.Graph.TimeSteps} time steps, "
        + $"and scored on {Page.Amount(Score.Samples)} {Shown.Name} samples";

    public (string Name, string Value) Accuracy => ($"Accuracy, {Shown.Name} data", Page.Percent(Score.Accuracy));

    /// <summary>A layer's spike rate over all epochs, or null if it does not spike.</summary>
    public double? MeanRateOf(string layer) =>
        Layers.Select(known => known.Name).ToList().IndexOf(layer) is >= 0 and int index
            ? History.Average(epoch => epoch.SpikeRates[index])
            : null;
}
