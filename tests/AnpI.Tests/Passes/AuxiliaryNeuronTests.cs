using CsCheck;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.AnpI.Tests;

public sealed class AuxiliaryNeuronTests
{
    [Fact]
    public void Without_a_leak_the_rewrite_gives_the_same_spikes_on_whole_numbers()
    {
        int spikes = 0;
        Gen.Select(Gen.Int, Gen.Int[1, 20], Gen.Int[1, 4], Gen.Int[0, 6]).Sample(
            (seed, steps, alpha, room) =>
            {
                var random = new Random(seed);
                var neuron = new Op.Neuron(Neurons.Aft(1, alpha, Math.Max(1, (alpha * (steps - 1)) + room)));
                var builder = new GraphBuilder("two", steps);
                Node image = builder.Input(Networks.SpikeInput(1, 3, 3));
                Node hidden = builder.Add("n1", neuron, builder.Conv("conv", image, 2, Window.Square(2)));
                Graph graph = builder.Build(builder.Add("n2", neuron, builder.Dense("fc", hidden, 3)));
                Model model = Networks.WithWholeWeights(graph, random, 6);
                (Model rewritten, IReadOnlyList<AuxiliaryRewrite> rewrites) = AftToAuxiliary.Apply(model);

                float[] input = Networks.Spikes(random, steps * 9);
                (Interpreter before, Interpreter after) = (model.Interpret(input), rewritten.Interpret(input));
                Assert.Equal([true, true], rewrites.Select(rewrite => rewrite.IsExact));
                Assert.Equal(before["n1"], after["n1"]);
                Assert.Equal(before.Output, after.Output);
                spikes += (int)before.Output.Sum();
            },
            seed: "0000000000001", iter: 100, threads: 1);
        Assert.True(spikes > 100);
    }

    [Fact]
    public void With_a_leak_the_rewrite_is_inexact_and_measures_by_how_much()
    {
        AuxiliaryRewrite rewrite = Assert.Single(AftToAuxiliary.Apply(Networks.Of("6-5-2")).Rewrites);
        Assert.Equal("SNN3101", rewrite.Warning?.Kind.Id);
        Assert.InRange(rewrite.Differences, 1, rewrite.Spikes / 2);
    }

    [Fact]
    public void A_threshold_that_reaches_zero_makes_the_rewrite_inexact() =>
        Assert.False(AuxiliaryRewrite.Fit("layer", new NeuronTraits(1, 1) { Drop = 0.5f }, steps: 4).IsExact);

    [Fact]
    public void Auxiliary_weights_are_frozen_and_a_second_run_changes_nothing()
    {
        Model once = AftToAuxiliary.Apply(Networks.Of("6-5-2", Rule.StdEd)).Model;
        Assert.Equal(0, ((Op.Parameter)once.Graph["neuron1.auxiliary.weight"].Op).Rate);
        Assert.Empty(AftToAuxiliary.Apply(once).Rewrites);
    }

    [Theory]
    [InlineData("std-ed", true)]
    [InlineData("mpd-ed", false)]
    public void A_mapping_is_exact_only_under_the_rule_without_a_leak(string rule, bool isExact) =>
        Assert.Equal(isExact, Networks.Map(Networks.Of("6-5-2", rule == "std-ed" ? Rule.StdEd : Rule.MpdEd)).RewriteExact);
}
