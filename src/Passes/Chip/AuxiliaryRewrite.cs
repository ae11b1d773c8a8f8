using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>The weight that stands in for a layer's adaptive threshold, and the spikes that it changes on random currents.</summary>
internal sealed record AuxiliaryRewrite(string Layer, float Weight, string? Obstacle, int Differences, int Spikes)
{
    private const int TrialSteps = 1 << 14;
    private const int Candidates = 64;

    public bool IsExact => Obstacle is null;

    public Diagnostic? Warning => IsExact ? null : Catalog.InexactRewrite.With(Layer, Obstacle, Weight, Differences, Spikes);

    /// <summary>
    /// After k silent steps, the weight a lowers the threshold in effect by a * (tau + ... + tau^k). With no leak, a = Drop is exact until
    /// the real threshold stops at zero. Otherwise the weight is the one that changes the fewest spikes.
    /// </summary>
    public static AuxiliaryRewrite Fit(string layer, NeuronTraits neuron, int steps)
    {
        string? obstacle = neuron.Leak != 1 ? "the leak wears its effect away"
            : neuron.Drop * (steps - 1) > neuron.Threshold * 1.0001f ? "it cannot stop the threshold at zero" : null;
        if (obstacle is null)
            return new(layer, neuron.Drop, null, 0, 0);

        float[] currents = RandomCurrents(neuron.Threshold, steps);
        bool[] wanted = Fire(neuron, currents, 0, steps);
        float most = 2 * Math.Min(neuron.Drop * (neuron.Leak == 1 ? 1 : steps), neuron.Threshold);
        int Differences(float weight) =>
            Fire(Steadied(neuron, weight), currents, weight, steps).Where((spike, i) => spike != wanted[i]).Count();
        float best = Enumerable.Range(1, Candidates).Select(k => most * k / Candidates).OrderBy(Differences).First();
        return new(layer, best, obstacle, Differences(best), wanted.Count(spike => spike));
    }

    /// <summary>The neuron with the fixed threshold that goes with an auxiliary weight.</summary>
    public static NeuronTraits Steadied(NeuronTraits neuron, float weight) =>
        neuron with { Threshold = neuron.Threshold + weight, Drop = 0 };

    // As in a trained layer, each neuron has its own mean current, with noise around it.
    private static float[] RandomCurrents(float threshold, int steps)
    {
        var noise = new Noise(2);
        float[] currents = new float[Math.Max(1, TrialSteps / steps) * steps];
        float mean = 0;
        for (int i = 0; i < currents.Length; i++)
        {
            if (i % steps == 0)
                mean = noise.Next(-0.5f, 0.75f);
            currents[i] = threshold * (mean + noise.Next(-0.5f, 0.5f));
        }

        return currents;
    }

    private static bool[] Fire(NeuronTraits neuron, float[] currents, float drive, int steps)
    {
        bool[] spikes = new bool[currents.Length];
        (float potential, int silent) = (0, 0);
        for (int i = 0; i < currents.Length; i++)
        {
            if (i % steps == 0 || spikes[i - 1])
                (potential, silent) = (0, 0);
            potential = (neuron.Leak * potential) + currents[i] + drive;
            spikes[i] = potential >= neuron.ThresholdAfter(silent++);
        }

        return spikes;
    }
}
