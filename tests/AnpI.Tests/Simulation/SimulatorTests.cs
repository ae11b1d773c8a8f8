using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.AnpI.Tests;

public sealed class SimulatorTests
{
    [Theory]
    [InlineData(8, 10, 24)]
    [InlineData(4, 3, 6)]
    [InlineData(16, 16, 32)]
    [InlineData(16, 12, 17)]
    public void The_fast_simulator_agrees_bit_for_bit_with_a_plain_one(int hiddenBits, int outputBits, int potentialBits)
    {
        var random = new Random(potentialBits);
        ChipDescription chip = Networks.Chip with
        {
            Limits = Networks.Chip.Limits with { Layers = [new(512, hiddenBits), new(10, outputBits)], PotentialBits = potentialBits },
        };
        for (int round = 0; round < 25; round++)
        {
            int[] widths = [round % 5 == 0 ? 700 : random.Next(1, 140), random.Next(1, 140), random.Next(1, 11)];
            Mapping mapping = Networks.RandomMapping(random, chip, random.Next(1, round % 5 == 1 ? 80 : 10), widths, firesLast: true);
            float[] input = Networks.Spikes(random, mapping.TimeSteps * widths[0], random.NextDouble());
            using var engine = new ChipEngine(mapping, capacity: 1, trace: true);
            engine.Infer(engine.BatchOf(input));
            foreach ((int i, (float[] spikes, long[] potentials, long sops)) in PlainChip.Run(mapping, input).Index())
            {
                Assert.Equal(spikes, engine.Probe($"spikes.{mapping.Layers[i].NeuronName}"));
                Assert.Equal(Array.ConvertAll(potentials, u => (float)u), engine.Probe($"potential.{mapping.Layers[i].NeuronName}"));
                Assert.Equal(new Sops(sops, 0, 0), engine.InferenceCounts.Layers[i]);
            }
        }
    }

    [Fact]
    public void A_full_row_of_extreme_weights_does_not_overflow()
    {
        var layer = new MappedLayer("fc1", 1024, 0, 0, 2, [.. Enumerable.Range(0, 2048).Select(i => (short)(i % 2 == 0 ? 127 : -128))]);
        using var engine = new ChipEngine(new Mapping("full", Networks.Chip, 1, new InputCoding(Networks.SpikeInput(1024)), [layer]));
        engine.Infer(engine.BatchOf(Networks.Values(1024, () => 1)));
        Assert.Equal([127 * 1024, -128 * 1024], engine.Probe("output"));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 2)]
    public void The_simulator_gives_the_output_of_the_interpreter_on_the_quantised_graph(bool isSequence, int pool)
    {
        var random = new Random(pool);
        var type = new TensorType(new Shape(2, 5, 4), Kind.Dense, isSequence ? Extent.Varying : Extent.Constant);
        var coding = new InputCoding(type, pool, new InputRange([-1, 0], [3, 2]));
        int[] widths = [coding.Pooled.Size, 20, 4];
        Mapping mapping = Networks.RandomMapping(random, Networks.Chip, 12, widths, firesLast: false) with { Input = coding };
        float[] input = Networks.Values(40 * (isSequence ? 12 : 1), () => 2 * random.NextSingle());
        using var engine = new ChipEngine(mapping);
        engine.Infer(engine.BatchOf(input));
        Assert.Equal(mapping.ToModel().Interpret(input).Output, engine.Probe("output"));
        Assert.All(engine.SpikeCounts, count => Assert.True(count > 0));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(6)]
    public void Pooled_events_spike_at_the_same_steps_as_in_the_graph(int pool)
    {
        const int Steps = 40;
        var random = new Random(pool);
        var coding = new InputCoding(Networks.SpikeInput(2, 4 * pool, 4 * pool), pool);
        Mapping mapping = Networks.RandomMapping(random, Networks.Chip, Steps, [32, 4], firesLast: false) with { Input = coding };
        float[] input = Networks.Spikes(random, Steps * coding.Type.Shape.Size);
        using var engine = new ChipEngine(mapping);
        engine.Infer(engine.BatchOf(input));
        Assert.Equal(mapping.ToModel().Interpret(input).Output, engine.Probe("output"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_network_trained_for_the_chip_gives_the_same_spikes_on_the_cpu_and_in_the_simulator(bool isTiming)
    {
        var random = new Random(5);
        var network = new Network(Networks.Of("12-20-3", isTiming ? Rule.StdEd : Rule.MpdEd, gain: 1), isTiming ? Rule.StdEd : Rule.MpdEd);
        var compiler = new ChipCompiler(Networks.Chip, null, warning => Assert.Fail(warning.Message));
        network = compiler.ForTraining(network);
        using Engine cpu = network.CreateEngine(new EngineOptions { Learning = network.Learning, Trace = true, Capacity = 1, Threads = 1 });
        for (int step = 1; step <= 30; step++)
            cpu.Train(cpu.BatchOf(Networks.Values(12, random.NextSingle), step % 3), new OptimizerStep(Optimizer.AdamW, step, 0.02f));

        Dictionary<string, float[]> trained =
            cpu.Info.Parameters.Index().ToDictionary(entry => entry.Item.Name, entry => cpu.Parameters.Read(Slot.Value, entry.Index));
        Mapping mapping = compiler.Map(network with { Model = network.Model.With(network.Graph, trained) });
        using var chip = new ChipEngine(mapping, trace: true);
        Assert.True(mapping.RewriteExact);
        Assert.NotEqual(compiler.Map(network).Layers[0].Weights, mapping.Layers[0].Weights);
        for (int sample = 0; sample < 20; sample++)
        {
            float[] input = Networks.Values(12, random.NextSingle);
            cpu.Infer(cpu.BatchOf(input));
            chip.Infer(chip.BatchOf(input));
            Assert.Equal(cpu.Probe("spikes.neuron1"), chip.Probe("spikes.neuron1"));
            Assert.Equal(cpu.Predict(0), chip.Predict(0));
        }

        Assert.True(chip.InferenceCounts.Spikes[1] > 100);
    }
}
