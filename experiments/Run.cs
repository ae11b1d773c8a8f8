using System.Globalization;
using System.Text.Json;

namespace SnnCompiler.Experiments;

/// <summary>One finished training: what snnc printed, and its metrics.csv.</summary>
internal sealed class Run(JsonElement summary, string metricsFile)
{
    private readonly string[][] metrics = [.. File.ReadLines(metricsFile).Select(line => line.Split(','))];

    public JsonElement Summary => summary;

    /// <summary>On the test data, in percent.</summary>
    public double Accuracy => 100 * summary.Number("test_accuracy");

    public double Seconds => summary.Number("training_seconds");

    /// <summary>The samples that were trained on, over all epochs.</summary>
    public double Samples => summary.Number("samples_per_second") * Seconds;

    public int Epochs => metrics.Length - 1;

    /// <summary>A column of metrics.csv, for each epoch.</summary>
    public IEnumerable<double> Metric(string column) =>
        metrics.Skip(1).Select(row => double.Parse(row[Array.IndexOf(metrics[0], column)], CultureInfo.InvariantCulture));
}
