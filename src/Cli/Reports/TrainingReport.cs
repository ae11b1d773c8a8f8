using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The page that tells how a training run went.</summary>
internal static class TrainingReport
{
    private const int MostTracedLayers = 3;

    private static readonly Ruler Epochs = new("Training (epochs)", IsWhole: true);

    public static string Render(TrainingRun run)
    {
        double inputRate = DataFit.Density(run.Shown.Samples.Spread(200));
        IReadOnlyList<LayerCost> costs = CostModel.Of(run.Model.Graph, run.MeanRateOf, inputRate);
        Html savings = Page.Section("Operations saved", ScoreCards.CostModelOf(costs));
        return Page.Render(
            run.Title, $"Trained {run.Course}.",
            [
                run.Accuracy,
                ("Epochs", Page.Amount(run.History.Count)),
                ("Spikes a sample", Page.Amount(run.Score.SpikesPerSample)),
                ("Operations saved", Page.Percent(CostModel.Saving(costs, run.Rule))),
                ("Samples a second", Page.Amount(run.Session.State.SamplesPerSecond)),
            ],
            [.. Sections(new Charts(), run, "model units"), savings, Settings(run)]);
    }

    /// <summary>The learning curves and one sample's activity, whose potentials are in <paramref name="unit"/>.</summary>
    public static Html[] Sections(Charts charts, TrainingRun run, string unit) =>
    [
        Page.Section("Learning", [.. Curves(charts, run), ScoreCards.Confusion(run.Score, run.Shown.Samples.Classes)]),
        Page.Section(
            $"The first {run.Shown.Name} sample",
            SampleTrace.Of(run.Model, run.Shown.Samples, MostTracedLayers)
                .SelectMany(layer => (Html[])[ActivityCards.Raster(charts, layer), ActivityCards.Membrane(charts, layer, unit)])),
    ];

    public static Html Settings(TrainingRun run)
    {
        IEnumerable<string[]> rows = run.Session.Settings.Entries.Select(entry => new[] { entry.Key, entry.Value });
        return Page.Section("Settings", Page.Card("This run", Page.Grid(["Setting", "Value"], rows, prose: true)));
    }

    private static IEnumerable<Html> Curves(Charts charts, TrainingRun run)
    {
        Curve Over(string name, Func<EpochMetrics, double?> value) =>
            new(name, run.History.Select(epoch => ((double)epoch.Epoch, value(epoch) ?? double.NaN)));

        yield return Page.Card("Loss", charts.Lines(Epochs, new Ruler("Loss (mean a sample)"), Over("loss", epoch => epoch.Loss)));

        List<Curve> accuracies =
        [
            Over("training", epoch => 100 * epoch.Accuracy),
            new($"saved model, on {run.Shown.Name} data", [(run.History.Count, 100 * run.Score.Accuracy)], IsDots: true),
        ];
        if (run.History.Any(epoch => epoch.ValidationAccuracy is not null))
            accuracies.Add(Over("validation", epoch => 100 * epoch.ValidationAccuracy));
        yield return Page.Card("Accuracy", charts.Lines(Epochs, new Ruler("Accuracy (%)"), accuracies));

        IEnumerable<Curve> rates = run.Layers.Select((layer, i) => Over(layer.Name, epoch => 100 * epoch.SpikeRates[i]));
        foreach (Curve[] curves in rates.Chunk(Page.ColourCount))
        {
            yield return Page.Card(
                curves.Length == 1 ? $"Spike rate of {curves[0].Name}" : "Spike rates by layer",
                charts.Lines(Epochs, new Ruler("Spike rate (% of steps)", FromZero: true), curves));
        }
    }
}
