using SnnCompiler.Backends.AnpI;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.AnpI.Tests;

/// <summary>Small networks, mappings and samples.</summary>
internal static class Networks
{
    public static ChipDescription Chip => ChipDescription.AnpI;

    public static TensorType SpikeInput(params int[] shape) => new(new Shape(shape), Kind.Spikes, Extent.Varying);

    /// <summary>The notation with seeded weights, which <paramref name="gain"/> makes large enough to fire.</summary>
    public static Model Of(string notation, Rule rule = Rule.MpdEd, int steps = 8, float gain = 3, int seed = 1) =>
        Seeded(Notation.Parse(notation, new NotationOptions(rule) { TimeSteps = steps }), gain, seed);

    public static Model Seeded(Graph graph, float gain = 3, int seed = 1) => WithWeights(graph, parameter =>
    {
        Initializer start = ((Op.Parameter)parameter.Op).Initializer;
        return Initializers.Values(parameter.Name, parameter.Shape.Size, start.Centre, start.Spread * gain, seed);
    });

    public static Model WithWholeWeights(Graph graph, Random random, int largest) =>
        WithWeights(graph, parameter => Values(parameter.Shape.Size, () => random.Next(-largest, largest + 1)));

    /// <summary>Six inputs, and a layer of five of these neurons as the output.</summary>
    public static Model OneLayer(NeuronModel neuron, params float[][] parameters)
    {
        var builder = new GraphBuilder("layer", 24);
        Node current = builder.Dense("fc1", builder.Input(SpikeInput(6)), 5);
        Node Frozen(float[] values, int i) => builder.Parameter($"p{i}", new Shape(values.Length), Initializer.Ones, rate: 0);
        Node[] operands = [current, .. parameters.Select(Frozen)];
        Model model = Seeded(builder.Build(builder.Add("neuron1", new Op.Neuron(neuron), operands)));
        return model.With(model.Graph, parameters.Index().ToDictionary(entry => $"p{entry.Index}", entry => entry.Item));
    }

    public static Mapping Map(Model model, bool forLearning = false) => Mapper.Map(ChipPipeline.Fit(model, Chip.Limits), Chip, forLearning);

    /// <summary>Weights from all over the chip's range, with spikes as the input.</summary>
    public static Mapping RandomMapping(Random random, ChipDescription chip, int steps, int[] widths, bool firesLast, bool leaks = true) =>
        new("random", chip, steps, new InputCoding(SpikeInput(widths[0])), [.. Enumerable.Range(0, widths.Length - 1).Select(i =>
        {
            (int largest, int biases, int auxiliaries) = (chip.Limits.Layers[i].LargestWeight, random.Next(3), random.Next(2));
            int count = (widths[i] + biases + auxiliaries) * widths[i + 1];
            short[] weights = [.. Enumerable.Range(0, count).Select(_ => (short)random.Next(-largest - 1, largest + 1))];
            bool fires = firesLast || i < widths.Length - 2;
            return new MappedLayer($"fc{i + 1}", widths[i], biases, auxiliaries, widths[i + 1], weights)
            {
                Threshold = fires ? random.Next(1, Math.Min(3 * largest, chip.Limits.LargestPotential)) : null,
                LeakShift = fires && leaks ? random.Next(2) : 0,
                Scale = 2 * (largest + 1),
            };
        })]);

    public static float[] Values(int count, Func<float> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    public static float[] Spikes(Random random, int count, double rate = 0.4) => Values(count, () => random.NextDouble() < rate ? 1 : 0);

    /// <summary>A batch that holds one sample.</summary>
    public static Batch BatchOf(this Engine engine, float[] sample, int label = 0)
    {
        Batch batch = engine.NewBatch();
        batch.Resize(1);
        batch.Labels[0] = label;
        if (engine.Info.Input == InputKind.Spikes)
            Feeder.Pack(sample, engine.Info.InputSize, batch.Spikes(0));
        else
            sample.CopyTo(batch.Values(0));
        return batch;
    }

    public static float[] Probe(this Engine engine, string name)
    {
        (int index, ProbeInfo probe) = engine.Info.Probes.Index().First(entry => entry.Item.Name == name);
        float[] values = new float[engine.Info.TimeSteps * probe.Size];
        engine.Read(index, 0, values);
        return values;
    }

    public static Interpreter Interpret(this Model model, float[] sample) => Interpreter.Run(model, new Inputs(1, sample));

    public static void Learn(this ChipEngine engine, float[] sample, int label, float rate, ulong seed)
    {
        Batch batch = engine.BatchOf(sample, label);
        (batch.Seed, engine.LearningRate) = (seed, () => rate);
        engine.Train(batch, new OptimizerStep(Optimizer.Sgd, 1, rate));
    }

    private static Model WithWeights(Graph graph, Func<Node, float[]> valuesOf) =>
        new(graph, graph.Parameters.ToDictionary(parameter => parameter.Name, valuesOf));
}
