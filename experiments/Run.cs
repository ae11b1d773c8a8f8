using System.Globalization;
using System.Text.Json;
using SnnCompiler.Runtime;

namespace SnnCompiler.Experiments;

/// <summary>One finished training, as its folder has it.</summary>
internal sealed class Run
{
    private readonly string[][] metrics;

    private Run(string folder, JsonElement summary) =>
        (Summary, metrics) = (summary, [.. File.ReadLines(Path.Combine(folder, "metrics.csv")).Select(line => line.Split(','))]);

    public JsonElement Summary { get; }

    /// <summary>The samples that were trained on, over all epochs.</summary>
    public double Samples => Summary.Number("samples_per_second") * Summary.Number("training_seconds");

    /// <summary>Trains, or goes on from a checkpoint, unless the folder already has the result of these same arguments.</summary>
    public static Run Finish(string folder, IReadOnlyList<string> arguments)
    {
        string result = Path.Combine(folder, "result.json"), command = Path.Combine(folder, "command.txt"), line = string.Join(' ', arguments);
        if (!File.Exists(result) || File.ReadAllText(command) != line)
        {
            Console.Error.WriteLine($"snnc {line}");
            JsonElement summary = Tool.Snnc([.. arguments, File.Exists(result) ? "--overwrite" : "--resume", "-o", folder]);
            AtomicFile.WriteAllText(command, line);
            AtomicFile.WriteAllText(result, summary.GetRawText());
        }

        return new Run(folder, JsonElement.Parse(File.ReadAllText(result)));
    }

    /// <summary>A column of metrics.csv, for each epoch.</summary>
    public IEnumerable<double> Metric(string column) =>
        metrics.Skip(1).Select(row => double.Parse(row[Array.IndexOf(metrics[0], column)], CultureInfo.InvariantCulture));
}
