using System.Globalization;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>
/// All that must stay the same for a run to resume, mostly under the names of the flags. Paths, threads and ranks are not part of it,
/// so a run can move to another machine.
/// </summary>
internal sealed class RunSettings
{
    private readonly OrderedDictionary<string, string> entries = [];

    public IReadOnlyDictionary<string, string> Entries => entries;

    public RunSettings Add(string name, object? value)
    {
        if (value is not null)
            entries[name] = value is bool isOn ? (isOn ? "on" : "off") : Convert.ToString(value, CultureInfo.InvariantCulture)!;
        return this;
    }

    public RunSettings Add(Network network)
    {
        var weights = new Checksum();
        foreach ((string name, float[] values) in network.Model.Weights.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            weights.Add(name).Add(values);
        return Add("the network", $"{network.Graph.Name} ({new Checksum().Add(network.Graph.ToString())})")
            .Add("the checksum of given weights", network.Model.Weights.Count == 0 ? null : weights)
            .Add(Flags.TimeSteps.Name, network.Graph.TimeSteps).Add(Flags.Encoding.Name, Keywords.Of(network.Encoding));
    }

    public RunSettings Add(LearningOptions learning) =>
        Add(Flags.Rule.Name, Keywords.Of(learning.Rule, '-')).Add("--loss", learning.Loss switch
        {
            Loss.Tet tet => FormattableString.Invariant($"tet ({tet.Lambda})"),
            Loss.EnhancedCount count => $"count ({count.Wanted}, {count.Unwanted})",
            Loss.CrossEntropy entropy => entropy.OnMean ? "mean-cross-entropy" : "cross-entropy",
            _ => null,
        })
        .Add("--surrogate", Keywords.Of(learning.Surrogate.Shape)).Add("--surrogate-width", learning.Surrogate.Width)
        .Add("--detach-reset", learning.DetachReset).Add("--rate-penalty", learning.RatePenalty).Add("--target-rate", learning.TargetRate);

    public RunSettings Add(Recipe recipe) =>
        Add(RecipeFlags.Epochs.Name, recipe.Epochs).Add(Flags.Batch.Name, recipe.BatchSize)
        .Add(RecipeFlags.Rate.Name, recipe.LearningRate).Add(RecipeFlags.Optimizer.Name, recipe.Optimizer)
        .Add(RecipeFlags.Decay.Name, recipe.WeightDecay).Add(RecipeFlags.WarmUp.Name, recipe.WarmUp)
        .Add(RecipeFlags.ConstantRate.Name, !recipe.Cosine).Add(RecipeFlags.Clip.Name, recipe.ClipNorm)
        .Add(RecipeFlags.Averaging.Name, recipe.Averaging).Add(RecipeFlags.KeepLast.Name, !recipe.KeepBest)
        .Add(RecipeFlags.Patience.Name, recipe.Patience).Add(Flags.Seed.Name, recipe.Seed);

    /// <summary>Knows data by its size, all its labels and some of its samples.</summary>
    public RunSettings Add(string name, Dataset? data)
    {
        if (data is null)
            return this;
        Checksum sum = new Checksum().Add([.. Enumerable.Range(0, data.Count).Select(i => (float)data.Label(i))]);
        foreach (float[] sample in data.Spread(64).ReadEach())
            sum.Add(sample);
        return Add(name, $"{data.Count} samples ({sum})");
    }
}
