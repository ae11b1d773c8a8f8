using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>A finished run. Each epoch has a spike rate for each of <paramref name="Layers"/>, and <paramref name="Score"/> is that of the test data.</summary>
internal sealed record TrainingRun(
    string Title, Model Model, Rule Rule, Dataset Test, IReadOnlyList<EpochMetrics> History, IReadOnlyList<ProbeInfo> Layers, Score Score)
{
    public IReadOnlyList<(string Name, string Value)> Settings { get; init; } = [];

    /// <summary>The split that <see cref="Test"/> comes from: a run that leaves the test split unread shows another.</summary>
    public string Split { get; init; } = "test";

    public string RuleName => Keywords.Of(Rule, '-').ToUpperInvariant();

    public (string Name, string Value) Accuracy => ($"Accuracy, {Split} data", Page.Percent(Score.Accuracy));

    public static string SplitOf(Dataset? test, Dataset? validation) => test is not null ? "test" : validation is not null ? "validation" : "training";
}

/// <summary>The page that tells how a training run went.</summary>
internal static class TrainingReport
{
    private const int MostTracedLayers = 3;

    public static string Render(TrainingRun run)
    {
        double? RateOf(string layer) =>
            run.Layers.Index().Where(entry => entry.Item.Name == layer).Select(entry => (double?)run.History.Average(epoch => epoch.SpikeRates[entry.Index])).FirstOrDefault();

        double inputRate = DataFit.Spread(run.Test, 200).Average(values => 1 - ((double)values.AsSpan().Count(0f) / values.Length));
        IReadOnlyList<LayerCost> costs = CostModel.Of(run.Model.Graph, RateOf, inputRate);
        return Page.Render(
            run.Title, $"Trained with {run.RuleName} over {run.Model.Graph.TimeSteps} time steps, and scored on {Page.Amount(run.Score.Samples)} {run.Split} samples.",
            [
                run.Accuracy,
                ("Epochs", Page.Amount(run.History.Count)),
                ("Spikes a sample", Page.Amount(run.Score.SpikesPerSample)),
                ("Operations saved", Page.Percent(CostModel.Saving(costs, run.Rule))),
                ("Samples a second", Page.Amount(run.History.Sum(epoch => (double)epoch.Samples) / Math.Max(run.History.Sum(epoch => epoch.Seconds), 1e-9))),
            ],
            [.. Sections(new Charts(), run, "model units"), Page.Section("Operations saved", ScoreCards.CostModelOf(costs)), Settings(run)]);
    }

    /// <param name="charts">The page's charts.</param>
    /// <param name="run">The run.</param>
    /// <param name="unit">The unit of potentials.</param>
    public static Html[] Sections(Charts charts, TrainingRun run, string unit)
    {
        var epochs = new Ruler("Training (epochs)", IsWhole: true);
        Curve Over(string name, Func<EpochMetrics, double?> value) => new(name, run.History.Select(epoch => ((double)epoch.Epoch, value(epoch) ?? double.NaN)));

        bool validates = run.History.Any(epoch => epoch.ValidationAccuracy is not null);
        Curve[] accuracies =
        [
            Over("training", epoch => 100 * epoch.Accuracy),
            new($"saved model, on {run.Split} data", [(run.History.Count, 100 * run.Score.Accuracy)], IsDots: true),
            .. validates ? [Over("validation", epoch => 100 * epoch.ValidationAccuracy)] : (Curve[])[],
        ];
        IEnumerable<Html> rates = run.Layers.Select((layer, i) => Over(layer.Name, epoch => 100 * epoch.SpikeRates[i])).Chunk(Page.ColourCount).Select(curves => Page.Card(
            curves.Length == 1 ? $"Spike rate of {curves[0].Name}" : "Spike rates by layer", charts.Lines(epochs, new Ruler("Spike rate (% of steps)", FromZero: true), curves)));
        return
        [
            Page.Section(
                "Learning",
                [
                    Page.Card("Loss", charts.Lines(epochs, new Ruler("Loss (mean a sample)"), Over("loss", epoch => epoch.Loss))),
                    Page.Card("Accuracy", charts.Lines(epochs, new Ruler("Accuracy (%)"), accuracies)),
                    .. rates,
                    ScoreCards.Confusion(run.Score, run.Test.Classes),
                ]),
            Page.Section(
                $"The first {run.Split} sample",
                SampleTrace.Of(run.Model, run.Test, MostTracedLayers).SelectMany(layer => (Html[])[ActivityCards.Raster(charts, layer), ActivityCards.Membrane(charts, layer, unit)])),
        ];
    }

    public static Html Settings(TrainingRun run) => Page.Section(
        "Settings",
        run.Settings.Count == 0 ? null : Page.Card("This run", Page.Grid(["Setting", "Value"], run.Settings.Select(entry => new[] { entry.Name, entry.Value }), prose: true)));
}
