using System.Text.Json;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;

namespace SnnCompiler.Experiments;

/// <summary>Sets the paper's cost model for the last layer of nmnist-mlp beside what the generated kernels did.</summary>
internal static class Costs
{
    private const int Hidden = 200, Classes = 10, Steps = 30;

    public static IReadOnlyList<(string Heading, Func<Run, double> Value)> Columns { get; } =
    [
        ("Hidden spikes, %", run => 100 * Layer(run).InputRate),
        ("Output spikes, %", run => 100 * Layer(run).OutputRate),
        ("Predicted operations", run => Layer(run).Operations(RuleOf(run))),
        ("Predicted saving, %", run => 100 * CostModel.Saving([Layer(run)], RuleOf(run))),

        // The model counts one product, and the kernels do two: for the layer's input and for its weights.
        ("Counted operations, each product", run => Backward(run).Sum(SecondsAtPeak) * Peak(run) / 2 / run.Samples),
        ("Measured time, ns", run => 1e9 * Backward(run).Sum(kernel => kernel.Number("seconds")) / run.Samples),
    ];

    private static LayerCost Layer(Run run) => new("fc2", Hidden * Classes, Classes, Steps, Rate(run, "neuron1"), Rate(run, "neuron2"));

    private static double Rate(Run run, string layer) => run.Metric($"spike_rate.{layer}").Average();

    private static Rule RuleOf(Run run) => Keywords.Parse<Rule>(run.Summary.GetProperty("rule").GetString()!, '-')!.Value;

    private static double Peak(Run run) => run.Summary.GetProperty("profile").Number("peak_multiply_adds_per_second");

    private static double SecondsAtPeak(JsonElement kernel) => kernel.Number("share_of_peak") * kernel.Number("seconds");

    private static IEnumerable<JsonElement> Backward(Run run) =>
        run.Summary.GetProperty("profile").GetProperty("kernels").EnumerateArray().Where(kernel =>
            kernel.GetProperty("kernel").GetString()!.Split(" + ").Any(value => value is "d.neuron1" or "d.fc2.weight"));
}
