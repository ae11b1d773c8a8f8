using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.AnpI.Tests;

public sealed class CostTests
{
    // Two inputs, a bias neuron and an auxiliary neuron feed three hidden neurons. Those and a bias neuron feed two outputs.
    // Over three steps input 0 fires twice and input 1 once. Hidden neuron 0 follows input 0, neuron 1 has gathered enough from the
    // auxiliary neuron at the last step, and neuron 2 stays silent: 3 input spikes, and 3 hidden spikes.
    private static readonly float[] Input = [1, 0, 0, 1, 1, 0];

    private static readonly Mapping Tiny = new("tiny", Networks.Chip, 3, new InputCoding(Networks.SpikeInput(2)),
    [
        new MappedLayer("fc1", 2, 1, 1, 3, [30, 0, 0, 0, 0, -50, 0, 0, 0, 0, 10, 0]) { Threshold = 30, Scale = 32 },
        new MappedLayer("fc2", 3, 1, 0, 2, [5, 0, 0, 5, 1, 1, 0, 0]) { Threshold = 4, Scale = 32 },
    ]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_event_driven_rule_reads_and_updates_one_row_for_each_spike(bool isTiming)
    {
        Sops[] counted = Learn(isTiming ? Rule.StdEd : Rule.MpdEd).Layers;
        Assert.Equal(new Sops(Forward: (3 + 3 + 3) * 3, Gradient: 0, Update: (3 + 3) * 3), counted[0]);
        Assert.Equal(new Sops(Forward: (3 + 3) * 2, Gradient: 3 * 2, Update: (3 + 3) * 2), counted[1]);
    }

    [Fact]
    public void Stbp_reads_and_updates_every_row_at_every_step()
    {
        Sops[] counted = Learn(Rule.Stbp).Layers;
        Assert.Equal(new Sops(Forward: (3 + 3 + 3) * 3, Gradient: 0, Update: (2 + 1) * 3 * 3), counted[0]);
        Assert.Equal(new Sops(Forward: (3 + 3) * 2, Gradient: 3 * 3 * 2, Update: (3 + 1) * 3 * 2), counted[1]);
    }

    [Fact]
    public void Energy_is_the_count_times_the_published_figure_at_each_voltage()
    {
        double sops = Learn(Rule.MpdEd).SopsPerSample;
        Assert.Equal(27 + 18 + 12 + 6 + 12, sops);
        Assert.Equal([0.11175, 0.312], Networks.Chip.OperatingPoints.Select(point => Math.Round(point.Nanojoules(sops), 9)));
    }

    [Fact]
    public void The_cost_model_gives_the_savings_of_the_paper_from_its_rates()
    {
        Graph graph = Networks.Of("4-200-10", Rule.StdEd, steps: 30).Graph;
        double Saving(Rule rule, double hidden, double output)
        {
            double? RateOf(string layer) => layer switch { "neuron1" => hidden, "neuron2" => output, _ => null };
            return CostModel.Saving([.. CostModel.Of(graph, RateOf, 1).Skip(1)], rule);
        }

        Assert.Equal(0.9422, Saving(Rule.MpdEd, 0.0527, 0.1287), 4);
        Assert.Equal(0.9915, Saving(Rule.StdEd, 0.0086, 0.0604), 4);
    }

    [Fact]
    public void The_cost_model_counts_each_position_of_a_convolution_and_bounds_a_pooled_rate()
    {
        Graph graph = Networks.Of("1x6x6-2C3-P2-4", steps: 5).Graph;
        IReadOnlyList<LayerCost> layers = CostModel.Of(graph, layer => layer == "neuron1" ? 0.1 : null, 0.5);
        Assert.Equal([new LayerCost("conv1", 2 * 9 * 36, 72, 5, 1, 0.1), new LayerCost("fc1", 18 * 4, 4, 5, 0.4, 1)], layers);
    }

    private static SopCounts Learn(Rule rule)
    {
        using var engine = new ChipEngine(Tiny, learning: new LearningOptions(rule));
        engine.Learn(Input, label: 1, rate: 0.01f, seed: 0);
        Assert.Equal([3, 3], engine.LearningCounts.Spikes[..2]);
        return engine.LearningCounts;
    }
}
