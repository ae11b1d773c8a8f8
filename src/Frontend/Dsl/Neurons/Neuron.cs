using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler;

/// <summary>A kind of neuron, for <see cref="Signal.Fire"/>. The compiler derives its backward pass from its expressions.</summary>
public sealed class Neuron
{
    private readonly Func<int, NeuronModel> modelForSteps;
    private readonly IReadOnlyList<float> parameters;

    private Neuron(Func<int, NeuronModel> modelForSteps, params IReadOnlyList<float> parameters) =>
        (this.modelForSteps, this.parameters) = (modelForSteps, parameters);

    /// <summary>
    /// Leaky integrate-and-fire with an adaptive threshold. The potential keeps the share <paramref name="tau"/> at each step, and the
    /// threshold drops by <paramref name="alpha"/> for each silent step in a row: unless it is given, by 1 over the number of steps.
    /// </summary>
    public static Neuron AftLif(float tau = 0.5f, float threshold = 1, float? alpha = null) =>
        new(steps => Neurons.Aft(tau, alpha ?? (1f / steps), threshold));

    /// <summary><see cref="AftLif"/> with no leak, which <see cref="LearningRule.StdEd"/> can train.</summary>
    public static Neuron AftIf(float threshold = 1, float? alpha = null) => AftLif(tau: 1, threshold, alpha);

    /// <summary>Leaky integrate-and-fire with a fixed threshold and a reset to zero. A <paramref name="tau"/> of 1 has no leak.</summary>
    public static Neuron Lif(float tau = 0.5f, float threshold = 1) => AftLif(tau, threshold, alpha: 0);

    /// <summary>Accumulate and fire: a spike subtracts the threshold, so the spike rate follows the input.</summary>
    public static Neuron SoftResetIf(float threshold = 1) => new(_ => Neurons.SoftResetIf(threshold));

    /// <summary>A neuron of your own: <paramref name="step"/> describes what it does in one step.</summary>
    /// <example>
    /// <code>
    /// Neuron.Define("leaky", n =>
    /// {
    ///     Scalar u = n.State("u");
    ///     n.Update(u, 0.9 * u + n.Input);
    ///     Scalar spike = n.Fire(u >= 1);
    ///     n.Reset(u, u - spike);
    /// });
    /// </code>
    /// </example>
    public static Neuron Define(
        string name, Action<NeuronBuilder> step, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0) =>
        NetworkBuilder.At(file, line, () =>
        {
            var builder = new NeuronBuilder(name);
            step(builder);
            NeuronModel model = builder.Build();
            return new Neuron(_ => model, [.. builder.ParameterValues]);
        });

    internal Node AddTo(GraphBuilder graph, string layer, Node current)
    {
        NeuronModel model = modelForSteps(graph.TimeSteps);
        var channels = new Shape(current.Shape.Channels);
        IEnumerable<Node> supplied =
            model.Parameters.Zip(parameters, (name, value) => graph.Parameter($"{layer}.{name}", channels, new(value), rate: 0));
        return graph.Add(layer, new Op.Neuron(model), [current, .. supplied]);
    }
}
