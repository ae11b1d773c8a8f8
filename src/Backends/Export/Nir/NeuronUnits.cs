using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>Writes a layer of neurons as the NIR nodes whose step of forward Euler is the layer's own step.</summary>
internal sealed class NeuronUnits(NirNetwork network, string layer, Shape shape, double dt)
{
    // A neuron with no leak, among others that have one, gets a leak too small to show in single precision.
    private const double LeastShare = 1e-9;

    public Unit Write(NeuronDynamics neuron, IReadOnlyList<Source> input)
    {
        if (neuron.Membrane is not { } membrane)
            return neuron.Threshold is null ? network.Identity(layer, shape, input) : Threshold(input, neuron.Threshold);
        if (neuron.Threshold is null)
            return Integrator(layer, neuron.Synapse, membrane, input);
        if (neuron.Reset is not null)
        {
            (string, object)[] firing = [("v_threshold", new Field(neuron.Threshold, shape)), ("v_reset", new Field(neuron.Reset, shape))];
            return Integrator(layer, neuron.Synapse, membrane, input, firing);
        }

        // The feedback must reach the membrane, so a synapse cannot share its node.
        if (neuron.Synapse is not null)
            input = [new(Integrator($"{layer}_synapse", null, neuron.Synapse, input))];
        Unit potential = Integrator($"{layer}_membrane", null, membrane, input), spikes = Threshold([new(potential)], neuron.Threshold);
        if (neuron.Feedback is not null)
        {
            Unit feedback =
                network.Scale($"{layer}_reset", shape, [new(spikes)], neuron.Feedback.Zip(membrane.Gain, (amount, gain) => amount / gain));
            network.Links.Add(new Link(new Source(feedback, Delay: 1), potential));
        }

        return spikes;
    }

    public Unit Threshold(IEnumerable<Source> input, float[] threshold) =>
        network.Add(layer, "Threshold", shape, input, ("threshold", new Field(threshold, shape)));

    /// <summary>NIR has no node that adds a constant, but a leaky integrator that forgets all in one step does.</summary>
    public Unit Shift(IEnumerable<Source> input, float[] offset) =>
        Integrator($"{layer}_shift", null, new Filter(new float[shape.Size], [.. Enumerable.Repeat(1f, shape.Size)], offset), input);

    private Unit Integrator(string name, Filter? synapse, Filter membrane, IEnumerable<Source> input, params (string, object)[] firing)
    {
        string suffix = firing.Length > 0 ? "F" : "";
        if (synapse is null && membrane.Decay.All(decay => decay == 1) && membrane.Drift.All(drift => drift == 0))
            return network.Add(name, $"I{suffix}", shape, input, [("r", Doubles(membrane.Gain.Select(gain => gain / dt))), .. firing]);

        (string, object)[] common = [("r", OverShare(membrane.Gain, membrane)), ("v_leak", OverShare(membrane.Drift, membrane)), .. firing];
        return synapse is null
            ? network.Add(name, $"LI{suffix}", shape, input, [("tau", Tau(membrane)), .. common])
            : network.Add(name, $"CubaLI{suffix}", shape, input,
                [("tau_mem", Tau(membrane)), ("tau_syn", Tau(synapse)), ("w_in", OverShare(synapse.Gain, synapse)), .. common]);
    }

    private Field Tau(Filter filter) => Doubles(Shares(filter).Select(share => dt / share));

    private Field OverShare(float[] values, Filter filter) => Doubles(values.Zip(Shares(filter), (value, share) => value / share));

    /// <summary>The part of each time constant that one step takes.</summary>
    private IEnumerable<double> Shares(Filter filter) => filter.Decay.Select(decay =>
        decay <= 1 ? Math.Max(1.0 - decay, LeastShare)
            : throw NirNetwork.Refuse(layer, "its potential grows by itself, which no time constant gives"));

    // Double precision brings the neuron's own coefficients back bit for bit.
    private Field Doubles(IEnumerable<double> values) => new(values.ToArray(), shape);
}
