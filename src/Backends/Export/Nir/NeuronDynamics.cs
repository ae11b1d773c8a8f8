using SnnCompiler.IR;

namespace SnnCompiler.Backends.Export;

/// <summary>One step of a filter: x = Decay * x + Gain * input + Drift.</summary>
internal sealed record Filter(float[] Decay, float[] Gain, float[] Drift);

/// <summary>
/// A neuron in NIR's terms, found by algebra on its expressions: an optional synapse, a membrane, and how it fires and resets.
/// </summary>
internal sealed record NeuronDynamics(Filter? Synapse, Filter? Membrane)
{
    /// <summary>The potential must pass this, as NIR has it. Null for a readout, which gives its potential.</summary>
    public float[]? Threshold { get; init; }

    /// <summary>The potential after a spike, if the reset is hard.</summary>
    public float[]? Reset { get; init; }

    /// <summary>What a spike adds to the next step's potential, if the reset is by subtraction.</summary>
    public float[]? Feedback { get; init; }

    /// <param name="layer">The neuron's node, whose name goes in the diagnostic if NIR cannot hold it.</param>
    /// <param name="model">Its expressions.</param>
    /// <param name="parameters">The value of each of its parameters, for each neuron.</param>
    public static NeuronDynamics Of(Node layer, NeuronModel model, IReadOnlyDictionary<string, float[]> parameters) =>
        new Analysis(layer, model, parameters).Run();

    private sealed class Analysis(Node layer, NeuronModel model, IReadOnlyDictionary<string, float[]> parameters)
    {
        private const string Current = NeuronModel.Current;

        public NeuronDynamics Run()
        {
            Require(model.Fire is null || model.EmitsSpikes, "it fires, but gives something other than its spikes");
            LinearForm observed = model.Fire is { } fire
                ? Linear(fire.Potential - fire.Threshold, "firing")
                : Linear(model.Output, "output");
            Require(observed.Slopes.Count == 1, "its threshold moves, or its potential is made of several states");
            (string potential, float[] slope) = observed.Slopes.Single();
            bool isPlain = model.Fire is null ? slope.All(p => p == 1) && observed.Offset.All(q => q == 0) : slope.All(p => p > 0);
            Require(isPlain, "it scales its potential");

            // NIR fires on >, and v >= threshold is v > the float before the threshold.
            float[]? threshold = model.Fire is null ? null
                : [.. observed.Offset.Zip(slope, (q, p) => model.Fire.Strict ? -q / p : MathF.BitDecrement(-q / p))];
            if (potential == Current)
                return new NeuronDynamics(null, null) { Threshold = threshold };

            LinearForm update = Updated(potential);
            string? started = update.Slopes.Keys.FirstOrDefault(state => Becomes(state, silent: 1, firing: 1));
            NeuronDynamics dynamics = Membrane(potential, update, started) with { Threshold = threshold };
            return started is null ? dynamics : FromStart(dynamics, update[started]);
        }

        /// <summary>NIR's potentials start at zero, so one that starts elsewhere is measured from there.</summary>
        /// <param name="neuron">The neuron as it is in its first step.</param>
        /// <param name="later">What its drift gains in later steps.</param>
        private NeuronDynamics FromStart(NeuronDynamics neuron, float[] later)
        {
            Filter membrane = neuron.Membrane!;
            float[] start = [.. later.Zip(membrane.Decay, (gained, decay) => -gained / decay)];
            float[]? Measured(float[]? levels) => levels?.Zip(start, (level, origin) => level - origin).ToArray();

            Require(neuron.Threshold is not null, "it gives a potential that does not start at zero");
            return neuron with
            {
                Membrane = membrane with { Drift = Measured(membrane.Drift)! },
                Threshold = Measured(neuron.Threshold),
                Reset = Measured(neuron.Reset),
            };
        }

        private NeuronDynamics Membrane(string v, LinearForm update, string? started)
        {
            string[] others = [.. update.Slopes.Keys.Where(state => state != v && state != Current && state != started)];
            string? fired = others.FirstOrDefault(state => Becomes(state, silent: 0, firing: 1));
            string[] synapses = [.. others.Where(state => state != fired)];
            Require(synapses.Length <= 1, "it has more states than a synaptic current and a potential");

            NeuronDynamics dynamics = synapses is [var synapse]
                ? WithSynapse(v, update, synapse)
                : new(null, new(update[v], update[Current], update.Offset));
            Require(AfterReset(v, spike: 0).Matches(Linear(Expr.Var(v), "reset")), "its reset changes the potential of a silent neuron");
            LinearForm reset = AfterReset(v, spike: model.Fire is null ? 0 : 1);
            if (reset.Slopes.Count == 0 && fired is null)
                return dynamics with { Reset = reset.Offset };

            Require(reset.HasSlopesOf(Linear(Expr.Var(v), "reset")), "its reset neither sets the potential nor subtracts from it");
            float[] feedback =
                [.. update[v].Zip(reset.Offset, update[fired ?? NeuronModel.Spike]).Select(of => (of.First * of.Second) + of.Third)];
            return feedback.All(amount => amount == 0) ? dynamics : dynamics with { Feedback = feedback };
        }

        /// <summary>The membrane must take the synapse's new value, and no input beside it.</summary>
        private NeuronDynamics WithSynapse(string v, LinearForm membrane, string name)
        {
            LinearForm synapse = Updated(name), kept = Linear(Expr.Var(name), "reset");
            float[] gain = [.. membrane[Current].Zip(synapse[Current], (total, own) => total / own)];
            Require(
                synapse.Slopes.Keys.All(variable => variable == name || variable == Current) && synapse.Offset.All(drift => drift == 0)
                && AfterReset(name, spike: 0).Matches(kept) && AfterReset(name, spike: 1).Matches(kept)
                && LinearForm.AreClose(membrane[name], gain.Zip(synapse[name], (g, decay) => g * decay)),
                $"its state {name} is not a synaptic current that feeds the potential");
            return new(new Filter(synapse[name], synapse[Current], synapse.Offset), new Filter(membrane[v], gain, membrane.Offset));
        }

        /// <summary>Whether the reset sets a state to one of two numbers, by the spike alone.</summary>
        private bool Becomes(string state, float silent, float firing) =>
            AfterReset(state, spike: 0).Matches(Linear(silent, "reset")) && AfterReset(state, spike: 1).Matches(Linear(firing, "reset"));

        private LinearForm Updated(string state) => Linear(model.Update.Inline(Expr.Var(state)), "update");

        private LinearForm AfterReset(string state, float spike) =>
            Linear(model.Reset.Inline(Expr.Var(state)).Substitute(NeuronModel.Spike, spike), "reset");

        private LinearForm Linear(Expr expr, string part) =>
            LinearForm.Of(expr, parameters, layer.Shape.Size) ?? throw NirNetwork.Refuse(layer.Name, $"its {part} is not linear");

        private void Require(bool condition, string reason)
        {
            if (!condition)
                throw NirNetwork.Refuse(layer.Name, reason);
        }
    }
}
