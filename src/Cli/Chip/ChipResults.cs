using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

/// <summary>The figures that commands give of a mapping.</summary>
internal static class ChipResults
{
    private static readonly Rule[] ModelledRules = [Rule.Stbp, Rule.MpdEd, Rule.StdEd];

    public static Results Summary(Mapping mapping) => new()
    {
        { "rewrite_exact", mapping.RewriteExact },
        { "time_steps", mapping.TimeSteps },
        { "chip", $"{mapping.Chip.Name} ({mapping.Chip.Limits.Topology})" },
        { "slots_used", string.Join('-', mapping.Layers.Select(layer => layer.Slots).Append(mapping.Layers[^1].Neurons)) },
        { "clipped_weights", mapping.Layers.Sum(layer => (long)layer.Clipped) },
    };

    /// <summary>What was counted for each sample, and beside it the cost model's count of the backward pass at the same rates.</summary>
    public static Results Costs(Mapping mapping, SopCounts counts)
    {
        return new Results
        {
            { "sops_per_sample", counts.SopsPerSample },
            { "energy_nj_per_sample", mapping.Chip.Nanojoules(counts.SopsPerSample) },
            { "operating_points", mapping.Chip.OperatingPoints.Select(Point).ToArray() },
            { "layers", counts.Layers.Zip(CostModel.Of(mapping, counts), Layer).ToArray() },
        };

        Results Point(OperatingPoint point) =>
            new() { { "volts", point.Volts }, { "energy_nj_per_sample", point.Nanojoules(counts.SopsPerSample) } };

        Results Layer(Sops sops, LayerCost model) => new()
        {
            { "name", model.Name },
            { "input_rate", model.InputRate },
            { "forward_sops", counts.PerSample(sops.Forward) },
            { "gradient_sops", counts.PerSample(sops.Gradient) },
            { "update_sops", counts.PerSample(sops.Update) },
            { "cost_model", Results.Of(ModelledRules.Select(rule => (Keywords.Of(rule, '-'), model.Operations(rule)))) },
        };
    }
}
