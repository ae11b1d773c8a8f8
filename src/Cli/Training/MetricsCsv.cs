using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>One row for each epoch.</summary>
internal static class MetricsCsv
{
    public static string Of(IReadOnlyList<EpochMetrics> history, IEnumerable<string> layers)
    {
        string[] validation = history.Any(epoch => epoch.ValidationAccuracy is not null) ? ["validation_accuracy"] : [];

        // The prefix also keeps a spreadsheet from taking a layer's name for a formula.
        string[] header =
        [
            "epoch", "loss", "train_accuracy", .. validation,
            "learning_rate", "seconds", "samples_per_second", .. layers.Select(layer => Quoted($"spike_rate.{layer}")),
        ];
        return string.Concat(history.Select(Row).Prepend(header).Select(cells => $"{string.Join(',', cells)}\n"));
    }

    private static IEnumerable<string> Row(EpochMetrics epoch)
    {
        double[] validation = epoch.ValidationAccuracy is { } accuracy ? [accuracy] : [];
        double[] numbers =
        [
            epoch.Epoch, epoch.Loss, epoch.Accuracy, .. validation,
            epoch.LearningRate, epoch.Seconds, epoch.Samples / epoch.Seconds, .. epoch.SpikeRates,
        ];
        return numbers.Select(number => number.ToString("G7", CultureInfo.InvariantCulture));
    }

    private static string Quoted(string cell) =>
        cell.All(c => char.IsLetterOrDigit(c) || c is '_' or '.') ? cell : $"\"{Terminal.Printable(cell).Replace("\"", "\"\"")}\"";
}
