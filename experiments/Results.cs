using SnnCompiler.Cli;
using SnnCompiler.Runtime;

namespace SnnCompiler.Experiments;

/// <summary>Writes the experiments so far as Markdown tables, and as a page with plots.</summary>
internal sealed class Results(string folder)
{
    private readonly List<string> markdown = [];
    private readonly List<Html> sections = [];
    private readonly Charts charts = new();

    public void Add(Experiment experiment, IReadOnlyList<Trials> methods)
    {
        IEnumerable<string> own = experiment.Columns.Select(column => column.Heading);
        string[] header = ["Method", "Test accuracy, %", "Lowest", "Paper", .. own, "Training, s", "`snnc train`"];
        string[][] rows = [.. methods.Select(trials => Row(experiment, trials))];
        int seeds = methods[0].Runs.Count;
        string note = $"{(seeds == 1 ? "Seed 0" : $"Mean and standard deviation over seeds 0 to {seeds - 1}")}. {experiment.Note}".Trim();
        string[][] table = [header, [.. header.Select(_ => "---")], .. rows];
        markdown.AddRange([$"## {experiment.Title}", "", note, "", .. table.Select(row => $"| {string.Join(" | ", row)} |"), ""]);

        Html? learning = methods[0].Runs[0].Epochs == 1 ? null : Page.Card("Learning", charts.Lines(
            new Ruler("Training (epochs)", IsWhole: true), new Ruler("Training accuracy (%)"), [.. methods.Select(Learning)]));
        sections.Add(Page.Section(
            experiment.Title,
            Page.Card("Beside the paper", Page.Grid(header[..^1], rows.Select(row => row[..^1])), note, isWide: true),
            Page.Card("Test accuracy", Page.Bars(methods.Select(Accuracy))),
            learning));
        Write();
    }

    public void Skip(Experiment experiment, string reason)
    {
        markdown.AddRange([$"## {experiment.Title}", "", $"Not run: {reason}", ""]);
        sections.Add(Page.Section(experiment.Title, Page.Card("Not run", Page.List([reason]))));
        Write();
    }

    private static string[] Row(Experiment experiment, Trials trials) =>
    [
        trials.Method.Name, Spread(trials.Runs.Select(run => run.Accuracy)), $"{trials.Runs.Min(run => run.Accuracy):F2}",
        trials.Method.Paper, .. experiment.Columns.Select(column => Page.Amount(trials.Runs.Average(column.Value))),
        $"{trials.Runs.Average(run => run.Seconds):F0}", $"`{trials.Method.Arguments}`",
    ];

    private static Bar Accuracy(Trials trials)
    {
        double mean = trials.Runs.Average(run => run.Accuracy);
        return new Bar(trials.Method.Name, $"{mean:F2}%", mean / 100);
    }

    private static Curve Learning(Trials trials) => new(trials.Method.Name, Enumerable.Range(0, trials.Runs[0].Epochs).Select(epoch =>
        (epoch + 1.0, 100 * trials.Runs.Average(run => run.Metric("train_accuracy").ElementAt(epoch)))));

    private static string Spread(IEnumerable<double> runs)
    {
        double[] values = [.. runs];
        double mean = values.Average(), squares = values.Sum(value => (value - mean) * (value - mean));
        return values.Length == 1 ? $"{mean:F2}" : $"{mean:F2} ± {Math.Sqrt(squares / (values.Length - 1)):F2}";
    }

    private void Write()
    {
        const string Title = "The paper's experiments";
        string machine = $"{Environment.ProcessorCount} cores, {(WideLanes.IsSupported ? "with" : "without")} AVX-512.";
        AtomicFile.WriteAllText(Path.Combine(folder, "results.md"), string.Join('\n', [$"# {Title}", "", machine, "", .. markdown]));
        AtomicFile.WriteAllText(Path.Combine(folder, "results.html"), Page.Render(Title, machine, [], sections));
    }
}
