using SnnCompiler.Cli;
using SnnCompiler.Runtime;

namespace SnnCompiler.Experiments;

/// <summary>Writes the experiments so far as Markdown tables, and as a page with plots.</summary>
internal sealed class Results(string folder)
{
    private readonly List<string> markdown = [];
    private readonly List<Html> sections = [];
    private readonly Charts charts = new();

    public void Add(Experiment experiment, IReadOnlyList<(Method Method, IReadOnlyList<Run> Runs)> methods)
    {
        string[] header = ["Method", "Test accuracy, %", "Paper", .. experiment.Columns.Select(column => column.Heading), "Training, s", "`snnc train`"];
        string[][] rows = [.. methods.Select(entry => (string[])
        [
            entry.Method.Name, Spread(entry.Runs.Select(Accuracy)), entry.Method.Paper,
            .. experiment.Columns.Select(column => Page.Amount(entry.Runs.Average(column.Value))),
            $"{entry.Runs.Average(run => run.Summary.Number("training_seconds")):F0}", $"`{entry.Method.Arguments}`",
        ])];
        int seeds = methods[0].Runs.Count;
        string note = $"{(seeds == 1 ? "Seed 0" : $"Mean and standard deviation over seeds 0 to {seeds - 1}")}. {experiment.Note}".Trim();
        markdown.AddRange([$"## {experiment.Title}", "", note, "", .. new[] { header, [.. header.Select(_ => "---")] }.Concat(rows).Select(row => $"| {string.Join(" | ", row)} |"), ""]);

        Curve Learning(string name, IReadOnlyList<Run> runs) =>
            new(name, runs[0].Metric("train_accuracy").Select((_, epoch) => (epoch + 1.0, 100 * runs.Average(run => run.Metric("train_accuracy").ElementAt(epoch)))));
        sections.Add(Page.Section(
            experiment.Title,
            Page.Card("Beside the paper", Page.Grid(header[..^1], rows.Select(row => row[..^1])), note, isWide: true),
            Page.Card("Test accuracy", Page.Bars(methods.Select(entry => new Bar(entry.Method.Name, $"{entry.Runs.Average(Accuracy):F2}%", entry.Runs.Average(Accuracy) / 100)))),
            methods[0].Runs[0].Metric("epoch").Count() == 1 ? null : Page.Card("Learning", charts.Lines(
                new Ruler("Training (epochs)", IsWhole: true), new Ruler("Training accuracy (%)"), [.. methods.Select(entry => Learning(entry.Method.Name, entry.Runs))]))));
        Write();
    }

    public void Skip(Experiment experiment, string reason)
    {
        markdown.AddRange([$"## {experiment.Title}", "", $"Not run: {reason}", ""]);
        sections.Add(Page.Section(experiment.Title, Page.Card("Not run", Page.List([reason]))));
        Write();
    }

    private static double Accuracy(Run run) => 100 * run.Summary.Number("test_accuracy");

    private static string Spread(IEnumerable<double> runs)
    {
        double[] values = [.. runs];
        double mean = values.Average();
        return values.Length == 1 ? $"{mean:F2}" : $"{mean:F2} ± {Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1)):F2}";
    }

    private void Write()
    {
        const string Title = "The paper's experiments";
        string machine = $"{Environment.ProcessorCount} cores, {(WideLanes.IsSupported ? "with" : "without")} AVX-512.";
        AtomicFile.WriteAllText(Path.Combine(folder, "results.md"), string.Join('\n', [$"# {Title}", "", machine, "", .. markdown]));
        AtomicFile.WriteAllText(Path.Combine(folder, "results.html"), Page.Render(Title, machine, [], sections));
    }
}
