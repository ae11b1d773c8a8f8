using SnnCompiler.Backends.Cpu;
using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Core.Tests;

public class RandomNetworkTests
{
    // Rounding noise in a gradient that is exactly zero, such as that of a bias before a norm.
    private const float Noise = 2e-5f;


    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Mutations.Rounds(40))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Generated_code_agrees_with_the_interpreter(int seed)
    {
        var random = new Random(seed);
        var network = new RandomNetwork(seed);
        (Model model, Inputs inputs) = random.ClearOfThresholds(network.Graph, random.Next(2, 6), random.OneOf(0.05, 0.2, 0.8));
        var options = new EngineOptions
        {
            Learning = network.Learning,
            Streaming = seed % 5 == 0,
            Trace = seed % 7 == 0,
            Isa = seed % 3 == 0 ? Isa.Portable : null,
            Capacity = inputs.Count + 2,
            Threads = random.Next(1, 4),
        };
        using var engine = (GeneratedEngine)EngineFactory.Create(model, options);
        engine.SparsityBias = random.OneOf(0, 1, 1000, 1000);
        engine.Workers.OperationsWorthAThread = 1;

        // A full batch comes first, so that the short one finds its leavings in every buffer.
        engine.Infer(engine.Load(random.Inputs(network.Graph, options.Capacity, density: 0.5)));
        engine.Infer(engine.Load(inputs));
        float[] expected = Interpreter.Run(model, inputs).Output;
        Runs.AssertClose(expected, engine.Probe(0, inputs.Count), "the inferred output", Noise);
        if (options.Streaming)
            Runs.AssertClose(expected, Stream(engine, inputs), "the streamed output", Noise);

        Runs.AssertClose(Runs.Gradients(model, options with { Interpret = true }, inputs), engine.Gradients(inputs), Noise);
    }

    private static float[] Stream(Engine engine, Inputs inputs)
    {
        NetworkInfo info = engine.Info;
        int length = inputs.Values.Length / inputs.Count, size = info.Output.Size;
        float[] output = new float[inputs.Count * info.TimeSteps * size];
        engine.Step(engine.Load(inputs));
        engine.ResetStream();
        for (int step = 0; step < info.TimeSteps; step++)
        {
            int skipped = info.Input == InputKind.Static ? 0 : step * info.InputSize;
            float[] rotated = [.. inputs.Values.Chunk(length).SelectMany(sample => sample[skipped..].Concat(sample[..skipped]))];
            engine.Step(engine.Load(inputs with { Values = rotated }));
            for (int sample = 0; sample < inputs.Count; sample++)
                engine.Read(0, sample, output.AsSpan(((sample * info.TimeSteps) + step) * size, size));
        }

        return output;
    }
}
