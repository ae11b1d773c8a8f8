using SnnCompiler.IR;

namespace SnnCompiler.Generator.Tests;

/// <summary>Samples of 12 inputs, in which the label's group of four is the most active.</summary>
internal sealed record Toy(float[] Samples, int[] Labels)
{
    public static Toy For(CompiledNetwork net, int count, int seed = 1)
    {
        var random = new Random(seed);
        int[] labels = [.. Enumerable.Range(0, count).Select(_ => random.Next(3))];
        bool isStatic = net.SampleLength == net.InputLength;
        IEnumerable<float> Sample(int label) => Enumerable.Range(0, net.SampleLength).Select(i => Value(i % 12 / 4 == label));
        return new Toy([.. labels.SelectMany(Sample)], labels);

        float Value(bool isActive) => isStatic ? random.NextSingle() + (isActive ? 1 : 0) : Spike(isActive ? 0.7f : 0.1f);

        float Spike(float chance) => random.NextSingle() < chance ? 1 : 0;
    }

    public ReadOnlySpan<float> this[int sample] => Samples.AsSpan(sample * SampleLength, SampleLength);

    private int SampleLength => Samples.Length / Labels.Length;

    public float[] OutputsOf(CompiledNetwork net)
    {
        float[] outputs = new float[Labels.Length * net.TimeSteps * net.Classes];
        net.Run(Samples, outputs);
        return outputs;
    }

    public Toy First(int count) => new(Samples[..(count * this[0].Length)], Labels[..count]);

    /// <summary>Checks that a network gives what the interpreter gives for a model.</summary>
    public void AssertOutputs(Model model, CompiledNetwork net) =>
        Assert.Equal(Interpreter.Run(model, new Inputs(Labels.Length, Samples)).Output, OutputsOf(net), (a, b) => Math.Abs(a - b) < 1e-3);
}

[SpikingNetwork("1x3x4-4C3-10-3", TimeSteps = 4)]
internal sealed partial class ImageNet;

[SpikingNetwork("12-20-3", TimeSteps = 8, Input = SampleKind.Spikes, Rule = LearningRule.StdEd)]
internal sealed partial class EventNet;

[SpikingNetwork(nameof(Define), Rule = LearningRule.MpdEd)]
internal sealed partial class AdaptingByMpdEd
{
    private static NetworkDefinition Define => Definitions.Custom();
}

[SpikingNetwork(nameof(Define), Rule = LearningRule.Stbp)]
internal sealed partial class AdaptingByStbp
{
    private static NetworkDefinition Define => Definitions.Custom();
}
