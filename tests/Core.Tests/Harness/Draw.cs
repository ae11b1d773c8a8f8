using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Core.Tests;

/// <summary>Random weights and inputs.</summary>
internal static class Draw
{
    private const float Margin = 1e-5f;

    public static T OneOf<T>(this Random random, params T[] options) => options[random.Next(options.Length)];

    public static float Signed(this Random random) => (2 * random.NextSingle()) - 1;

    /// <summary>Weights that are large enough to make neurons fire.</summary>
    public static Model Weights(this Random random, Graph graph)
    {
        float[] ValuesOf(Node parameter)
        {
            Initializer start = ((Op.Parameter)parameter.Op).Initializer;
            float spread = start.Spread == 0 ? 0.2f : 2.5f * start.Spread;
            return [.. Enumerable.Range(0, parameter.Shape.Size).Select(_ => start.Centre + (random.Signed() * spread))];
        }

        return new(graph, graph.Parameters.ToDictionary(parameter => parameter.Name, ValuesOf));
    }

    public static Inputs Inputs(this Random random, Graph graph, int samples, double density = 0.2)
    {
        TensorType type = graph.Input.Type;
        float Element() => type.Kind switch
        {
            Kind.Dense => 1.5f * random.Signed(),
            _ when random.NextDouble() >= density => 0,
            Kind.Spikes => 1,
            _ => 2 * random.Signed(),
        };
        int steps = type.Extent == Extent.Varying ? graph.TimeSteps : 1;
        float[] values = [.. Enumerable.Range(0, samples * steps * type.Shape.Size).Select(_ => Element())];
        int[] labels = [.. Enumerable.Range(0, samples).Select(_ => random.Next(graph[graph.Output].Shape.Size))];
        return new Inputs(samples, values, labels) { Seed = (ulong)random.Next() };
    }

    /// <summary>A draw in which no potential is so near its threshold that the order of a sum could decide a spike.</summary>
    public static (Model Model, Inputs Inputs) ClearOfThresholds(this Random random, Graph graph, int samples, double density = 0.2)
    {
        Graph probed = AddProbes.Run(graph, trace: true);
        Graph[] modes = [probed, LowerDropout.Run(LowerNorm.Run(probed, training: true), training: true)];
        for (int attempt = 0; attempt < 100; attempt++)
        {
            (Model model, Inputs inputs) = (random.Weights(graph), random.Inputs(graph, samples, density));
            if (modes.All(mode => IsClear(mode, Interpreter.Run(model.With(mode), inputs))))
                return (model, inputs);
        }

        throw new InvalidOperationException("No draw keeps clear of the thresholds.");
    }

    private static bool IsClear(Graph graph, Interpreter run) => graph.Counters.All(layer =>
    {
        float[] Probe(string what) => run[graph.Probes.Single(probe => probe.Key == $"{what}.{layer.Key}").Value];

        // An exact tie comes from spikes that are passed on as they are, with nothing to round.
        return Probe("potential").Zip(Probe("threshold")).All(pair => Math.Abs(pair.First - pair.Second) is 0 or > Margin);
    });
}
