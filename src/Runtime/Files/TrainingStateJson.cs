using System.Text.Json;
using System.Text.Json.Nodes;

namespace SnnCompiler.Runtime;

/// <summary>The numbers of a <see cref="TrainingState"/> as a checkpoint stores them. Each survives the round trip exactly.</summary>
internal static class TrainingStateJson
{
    public static string Print(TrainingState state) => new JsonObject
    {
        ["step"] = state.Step,
        ["averaged"] = state.Averaged,
        ["samples"] = state.Totals.Samples,
        ["loss"] = state.Totals.Loss,
        ["correct"] = state.Totals.Correct,
        ["seconds"] = state.Totals.Seconds,
        ["spikes"] = Print(state.Totals.Spikes),
        ["epochs"] = new JsonArray([.. state.History.Select(Print)]),
    }.ToJsonString();

    public static TrainingState Parse(JsonElement json, int layers)
    {
        var state = new TrainingState(layers)
        {
            Step = json.GetProperty("step").GetInt64(),
            Averaged = json.GetProperty("averaged").GetInt32(),
            Totals = new EpochTotals(layers)
            {
                Samples = json.GetProperty("samples").GetInt32(),
                Loss = Number(json, "loss"),
                Correct = Number(json, "correct"),
                Seconds = Number(json, "seconds"),
                Spikes = Numbers(json, "spikes", layers),
            },
        };
        foreach (JsonElement epoch in json.GetProperty("epochs").EnumerateArray())
        {
            state.History.Add(new EpochMetrics(
                state.History.Count + 1, epoch.GetProperty("samples").GetInt32(), Number(epoch, "loss"), Number(epoch, "accuracy"),
                epoch.GetProperty("validation").ValueKind == JsonValueKind.Null ? null : Number(epoch, "validation"),
                epoch.GetProperty("rate").GetSingle(), Number(epoch, "seconds"), Numbers(epoch, "spike_rates", layers)));
        }

        return state;
    }

    private static JsonNode Print(EpochMetrics epoch) => new JsonObject
    {
        ["samples"] = epoch.Samples,
        ["loss"] = epoch.Loss,
        ["accuracy"] = epoch.Accuracy,
        ["validation"] = epoch.ValidationAccuracy,
        ["rate"] = epoch.LearningRate,
        ["seconds"] = epoch.Seconds,
        ["spike_rates"] = Print(epoch.SpikeRates),
    };

    private static JsonArray Print(IEnumerable<double> numbers) => new([.. numbers.Select(number => (JsonNode)number)]);

    private static double Number(JsonElement json, string name) => json.GetProperty(name).GetDouble();

    private static double[] Numbers(JsonElement json, string name, int count) =>
        json.GetProperty(name).GetArrayLength() == count
            ? [.. json.GetProperty(name).EnumerateArray().Select(number => number.GetDouble())]
            : throw new FormatException();
}
