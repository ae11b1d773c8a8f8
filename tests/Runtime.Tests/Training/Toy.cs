using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Tests.Training;

/// <summary>Three classes of noisy 3 x 3 images, each with one bright row.</summary>
internal sealed class Toy(int count, int seed = 0) : Dataset
{
    public override int Count => count;

    public override InputKind Kind => InputKind.Static;

    public override IReadOnlyList<int> Shape { get; } = [1, 3, 3];

    public override int Steps => 1;

    public override IReadOnlyList<string> Classes => ["top", "middle", "bottom"];

    /// <summary>
    /// A network for these images with batch norm and dropout, which are what makes training depend on the batch and the seed.
    /// </summary>
    public static Engine Engine(int seed = 0, bool interpret = true)
    {
        Engine engine = EngineFactory.Create(
            Notation.Parse("1x3x3-4C3-3", new NotationOptions { TimeSteps = 2, Dropout = 0.1f }),
            new EngineOptions { Learning = new LearningOptions(), Capacity = 7, Interpret = interpret, Threads = 1 });
        Initializers.Initialize(engine, seed);
        return engine;
    }

    public override int Label(int index) => index % 3;

    public override void Read(int index, Span<float> values)
    {
        SplitMix random = new SplitMix((ulong)seed).Fork(index);
        for (int i = 0; i < values.Length; i++)
            values[i] = (i / 3 == Label(index) ? 1 : 0) + (0.3f * random.NextSingle());
    }

    internal sealed class Noise : IAugmentation
    {
        public void Apply(Span<float> sample, ulong seed) => sample[(int)(seed % 9)] += 0.1f;

        public void Apply(Span<ulong> sample, ulong seed) => throw new NotSupportedException();
    }
}
