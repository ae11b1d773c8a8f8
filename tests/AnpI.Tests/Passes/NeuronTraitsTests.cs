using SnnCompiler.IR;
using SnnCompiler.Passes;
using static SnnCompiler.IR.Expr;

namespace SnnCompiler.AnpI.Tests;

public sealed class NeuronTraitsTests
{
    private static readonly Expr V = Var("v"), I = Var("i"), S = Var("s");

    [Fact]
    public void An_adaptive_neuron_is_known_by_what_it_does_and_not_by_its_name() =>
        Assert.Equal(new NeuronTraits(0.5f, 2) { Drop = 0.25f }, NeuronTraits.Of(Neurons.Aft(0.5f, 0.25f, 2) with { Name = "if" }, []));

    [Fact]
    public void An_euler_step_has_a_gain_and_an_offset()
    {
        Assignment update = new("v", V + ((Var("rest") - V + I) / Var("tau")));
        var euler = new NeuronModel("lif", ["v"], [update], new Firing(V, 1, Strict: true), [new("v", If(S, 0, V))])
        {
            Parameters = ["tau", "rest"],
        };
        Assert.Equal(new NeuronTraits(0.75f, 1) { Gain = 0.25f, Offset = 0.125f, Strict = true }, NeuronTraits.Of(euler, [4, 0.5f]));
    }

    [Fact]
    public void A_threshold_that_is_subtracted_one_step_late_is_a_reset_by_subtraction()
    {
        var late = new NeuronModel("leaky", ["v"], [new("v", (0.9f * V) + I - (V > 1))], new Firing(V, 1, Strict: true), []);
        Assert.True(NeuronTraits.Of(late, []) is { Leak: 0.9f, Reset: ResetKind.Subtract, HardThreshold: 1 });
    }

    [Fact]
    public void A_neuron_that_starts_half_charged_has_the_rate_of_the_amount_it_subtracts()
    {
        var half = new NeuronModel("half", ["v"], [new("v", V + I)], new Firing(V, 0.5f), [new("v", V - S)]);
        Assert.Equal(1, NeuronTraits.Of(half, [])!.HardThreshold, 1e-5);
    }

    [Fact]
    public void A_neuron_with_a_second_time_constant_is_not_recognised() => Assert.Null(NeuronTraits.Of(Neurons.SpikeResponse(), []));

    [Fact]
    public void A_neuron_with_a_floor_under_its_potential_is_not_recognised()
    {
        var floored = new NeuronModel("floored", ["v"], [new("v", Max(V + I, 0))], new Firing(V, 1), [new("v", V * (1 - S))]);
        Assert.Null(NeuronTraits.Of(floored, []));
    }
}
