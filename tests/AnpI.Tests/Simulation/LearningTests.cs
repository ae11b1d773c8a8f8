using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.AnpI.Tests;

public sealed class LearningTests
{
    private static readonly LearningOptions[] Settings =
    [
        new(Rule.MpdEd),
        new(Rule.StdEd),
        new(Rule.Stbp) { Loss = new Loss.CrossEntropy(OnMean: true) },
        new(Rule.MpdEd) { RatePenalty = 20, DetachReset = true, Surrogate = new Surrogate(SurrogateShape.Rectangle) },
        new(Rule.Stbp) { RatePenalty = 20, TargetRate = 0.1f },
    ];

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public void Learning_agrees_bit_for_bit_with_a_plain_chip_that_interprets_the_backward_graph(int setting, bool firesLast)
    {
        var random = new Random(setting);
        LearningOptions options = Settings[setting];
        Mapping start = Networks.RandomMapping(random, Networks.Chip, 7, [9, 67, 4], firesLast, leaks: options.Rule != Rule.StdEd);
        Mapping plain = start;
        using var engine = new ChipEngine(start, learning: options);
        for (uint sample = 0; sample < 6; sample++)
        {
            (float[] input, int label) = (Networks.Spikes(random, 7 * 9), random.Next(4));
            engine.Learn(input, label, 0.05f, sample);
            plain = PlainChip.Learn(plain, options, input, label, 0.05f, sample);
        }

        foreach ((MappedLayer before, MappedLayer expected, MappedLayer actual) in start.Layers.Zip(plain.Layers, engine.Mapping.Layers))
        {
            Assert.NotEqual(before.Weights, actual.Weights);
            Assert.Equal(expected.Weights, actual.Weights);
        }
    }

    [Fact]
    public void Weights_saturate_and_auxiliary_weights_stay()
    {
        Mapping start = Networks.Map(Networks.Of("5-9-3"), forLearning: true);
        using var engine = new ChipEngine(start, learning: new LearningOptions(Rule.Stbp) { Loss = new Loss.CrossEntropy(OnMean: true) });
        engine.Learn([1, 1, 1, 1, 1], 0, rate: 1e6f, seed: 1);
        (MappedLayer hidden, MappedLayer readout) = (engine.Mapping.Layers[0], engine.Mapping.Layers[1]);
        Assert.Equal((-128, -512, 511), (hidden.Weights.Min(), readout.Weights.Min(), readout.Weights.Max()));
        Assert.Equal(start.Layers[0].Weights[^9..], hidden.Weights[^9..]);
    }

    [Fact]
    public void Stochastic_rounding_keeps_a_change_of_less_than_one_unit_on_average()
    {
        // Equal outputs give the label the gradient -1/2, so each of its weights is to rise by a tenth.
        var readout = new MappedLayer("fc1", 1000, 0, 0, 2, new short[2000]);
        var mapping = new Mapping("even", Networks.Chip, 1, new InputCoding(Networks.SpikeInput(1000)), [readout]);
        short[] Learned(ulong seed)
        {
            using var engine = new ChipEngine(mapping, learning: new() { Loss = new Loss.CrossEntropy(OnMean: true) });
            engine.Learn(Networks.Values(1000, () => 1), 0, rate: 0.2f, seed);
            return engine.Mapping.Layers[0].Weights;
        }

        Assert.InRange(Learned(1).Count(weight => weight == 1), 70, 130);
        Assert.InRange(Learned(1).Count(weight => weight == -1), 70, 130);
        Assert.Equal(Learned(1), Learned(1));
        Assert.NotEqual(Learned(1), Learned(2));
    }

    [Fact]
    public void A_chip_that_cannot_learn_says_so()
    {
        Mapping mapping = Networks.Map(Networks.Of("3-2")) with { Chip = Networks.Chip with { Learns = false } };
        Assert.Equal("SNN3005", Assert.Throws<CompileException>(() => new ChipEngine(mapping, learning: new LearningOptions())).Id);
    }
}
