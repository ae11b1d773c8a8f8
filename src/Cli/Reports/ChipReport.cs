using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;

namespace SnnCompiler.Cli;

/// <summary>The page that tells how a network sits on a chip, and what it costs there.</summary>
internal static class ChipReport
{
    private static readonly string[] Method =
    [
        "The simulator is exact for this description. It has not been compared with silicon, "
            + "and the files are not made to load onto a board.",
        "A synaptic operation (SOP) is one spike that reaches one neuron in use. Zero weights, bias neurons and auxiliary neurons count.",
        "In learning, each weight that is read for a gradient is one more SOP, and so is each update of a weight by a spike. "
            + "STBP makes every neuron active in both.",
        "Energy is counted SOPs times the figure of the operating point. "
            + "It leaves out the host, which encodes the input and computes the loss.",
    ];

    public static string Render(string title, ChipAssessment chip) => Page.Render(
        title, $"Mapped onto {chip.Mapping.Chip.Name}, and simulated for {chip.Mapping.TimeSteps} time steps on {Basis(chip)}.",
        [
            .. chip.Score is { } score ? [("Accuracy on the chip", Page.Percent(score.Accuracy))] : ((string, string)[])[],
            .. chip.SourceAccuracy is { } source ? [("Source accuracy", Page.Percent(source))] : ((string, string)[])[],
            ("Energy a sample", Energy(chip.Mapping, chip.Counts)),
            ("SOPs a sample", Page.Amount(chip.Counts.SopsPerSample)),
            ("Rewrite", chip.Mapping.RewriteExact ? "exact" : "inexact"),
        ],
        Sections(new Charts(), chip, learning: null));

    /// <summary>The report of a run that learned on the chip, at the cost of <paramref name="learning"/>.</summary>
    public static string Render(TrainingRun run, ChipAssessment chip, SopCounts learning)
    {
        var charts = new Charts();
        return Page.Render(
            run.Title, $"Learned on {chip.Mapping.Chip.Name} {run.Course}.",
            [
                run.Accuracy,
                ("Epochs", Page.Amount(run.History.Count)),
                ("Learning a sample", Energy(chip.Mapping, learning)),
                ("Classifying a sample", Energy(chip.Mapping, chip.Counts)),
            ],
            [.. TrainingReport.Sections(charts, run, "chip units"), .. Sections(charts, chip, learning), TrainingReport.Settings(run)]);
    }

    private static string Basis(ChipAssessment chip) =>
        $"{Page.Amount(chip.Counts.Samples)} {(chip.Score is null ? "random" : "test")} samples";

    private static string Energy(Mapping mapping, SopCounts counts) => $"{Page.Amount(mapping.Chip.Nanojoules(counts.SopsPerSample))} nJ";

    private static Html[] Sections(Charts charts, ChipAssessment chip, SopCounts? learning)
    {
        Mapping mapping = chip.Mapping;
        SopCounts counts = learning ?? chip.Counts;
        IEnumerable<Html> weights = mapping.Layers.Select((_, i) => MappingCards.Weights(charts, mapping, i));
        Html notes = Page.List(chip.Notes.Select(note => note.ToString()));
        return
        [
            Page.Section(
                "Accuracy and energy",
                Stages(chip), TradeOff(charts, chip),
                EnergyCards.ByLayer(mapping, counts), EnergyCards.ByVoltage(mapping, chip.Counts, learning)),
            Page.Section("Operations", EnergyCards.Counted(mapping, counts), ScoreCards.CostModelOf(CostModel.Of(mapping, counts))),
            Page.Section("The network on the chip", [MappingCards.Layers(mapping), MappingCards.Slots(mapping), .. weights]),
            Page.Section(
                "Assumptions",
                chip.Notes.Count == 0 ? null : Page.Card("Notes on this network", notes, isWide: true),
                Page.Card("What the figures mean", Page.List(Method), isWide: true),
                MappingCards.Description(mapping.Chip)),
        ];
    }

    private static Html? Stages(ChipAssessment chip) => chip.Stages.Count == 0 ? null : Page.Card(
        "Accuracy after each stage",
        Page.Bars(chip.Stages.Select(stage => new Bar($"{stage.Name}: {stage.Meaning}", Page.Percent(stage.Accuracy), stage.Accuracy))));

    private static Html? TradeOff(Charts charts, ChipAssessment chip)
    {
        if (chip.Durations.Count < 2)
            return null;
        (double, double) Point(Duration duration) => (chip.Mapping.Chip.Nanojoules(duration.SopsPerSample), 100 * duration.Accuracy);
        int mapped = chip.Mapping.TimeSteps;
        Html chart = charts.Lines(
            new Ruler("Energy to classify (nJ a sample)", FromZero: true), new Ruler("Accuracy (%)"),
            new($"T = {string.Join(", ", chip.Durations.Select(duration => duration.Steps))}", chip.Durations.Select(Point)),
            new($"as mapped, T = {mapped}", chip.Durations.Where(duration => duration.Steps == mapped).Select(Point), IsDots: true));
        return Page.Card(
            "Accuracy against energy as T varies", chart,
            $"The same weights, run for T steps on {Page.Amount(chip.Durations[0].Samples)} of the scored samples.");
    }
}
