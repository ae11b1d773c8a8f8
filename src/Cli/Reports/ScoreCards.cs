using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>The cards that both reports have.</summary>
internal static class ScoreCards
{
    private const int MostClasses = 20;

    public static Html Confusion(Score score, IReadOnlyList<string> names)
    {
        int[] classes = [.. score.Labels.Concat(score.Predictions).Distinct().Order()];
        string? note = null;
        if (classes.Length > MostClasses)
        {
            note = $"The {MostClasses} of {classes.Length} classes with the most errors.";
            classes = [.. score.Labels.Zip(score.Predictions).GroupBy(pair => pair.First)
                .OrderByDescending(group => group.Count(pair => pair.First != pair.Second))
                .Take(MostClasses).Select(group => group.Key).Order()];
        }

        Dictionary<(int, int), int> counts = score.Labels.Zip(score.Predictions).CountBy(pair => pair).ToDictionary();
        Dictionary<int, int> totals = score.Labels.CountBy(label => label).ToDictionary();
        Html Cell(int label, int predicted)
        {
            int count = counts.GetValueOrDefault((label, predicted));
            double share = (double)count / totals.GetValueOrDefault(label, 1);
            string ink = share > 0.65 ? "#fff" : "inherit";
            return Html.Of($"<td style=\"background:rgba(0,114,178,{share:0.00});color:{ink}\">{count}</td>");
        }

        string Name(int label) => names.ElementAtOrDefault(label) is { } name && name != $"{label}" ? $"{label} {name}" : $"{label}";

        Html table = Page.Table(
            "matrix", ["", .. classes.Select(predicted => $"{predicted}")],
            classes.Select(label => (Name(label), classes.Select(predicted => Cell(label, predicted)))));
        return Page.Card(
            "Confusion matrix", table, $"Samples of each true class (row) by predicted class (column). {note}",
            isWide: classes.Length > 12);
    }

    public static Html CostModelOf(IReadOnlyList<LayerCost> layers)
    {
        Rule[] rules = [Rule.Stbp, Rule.MpdEd, Rule.StdEd];
        IEnumerable<string[]> rows = layers.Select(layer => (string[])
        [
            layer.Name, Page.Percent(layer.InputRate), Page.Percent(layer.OutputRate),
            .. rules.Select(rule => Page.Amount(layer.Operations(rule))),
        ]);
        return Page.Card(
            "Operations of the backward pass, for each sample",
            Page.Grid(
                ["Layer", "Input rate", "Output rate", "STBP", "MPD-ED", "STD-ED"],
                rows.Append(["Saved", "", "", "", .. rules.Skip(1).Select(rule => Page.Percent(CostModel.Saving(layers, rule)))])),
            "The cost model of Wei et al. (arXiv 2403.00270) at this run's spike rates. A value that does not spike has the rate 100%, "
                + "and a pooled one the highest rate that it can have.",
            isWide: true);
    }
}
