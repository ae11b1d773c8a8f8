using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>Converts a float network with no data and nothing but the IR. It assumes inputs with a magnitude of about 1.</summary>
internal static class DataFreeConversion
{
    /// <summary>Wide ranges make neurons fire seldom, so they need more steps than measured ones.</summary>
    public const int TimeSteps = 128;

    // Trained weights answer real data more strongly than noise.
    private const float Headroom = 2;
    private const int MostSamples = 48;

    /// <summary>The spiking network; or the network itself, if it has no activation to convert.</summary>
    public static Model Run(Model model, int? timeSteps, Action<Diagnostic> report)
    {
        if (Activation.In(model.Graph).Count == 0)
            return Retarget.Steps(model, timeSteps ?? 1);
        Model spiking = RateConversion.Passes(Ranges(model, report)).Run(model);
        RateConversion.ReportTrackers(spiking.Graph, report);
        return Retarget.Steps(spiking, timeSteps ?? TimeSteps);
    }

    public static Dictionary<string, ActivationRange> Ranges(Model model, Action<Diagnostic> report)
    {
        if (Activation.In(model.Graph).Count == 0)
            return [];
        report(Catalog.CalibratedWithoutData.With());
        var noise = new Noise(1);
        int size = model.Graph.Input.Shape.Size;
        float[] samples =
            [.. Enumerable.Range(0, RateConversion.AffordableSamples(model.Graph, MostSamples)).SelectMany(i => Synthetic(size, i, noise))];
        return RateConversion.Measure(model, samples).ToDictionary(
            range => range.Key, range => (range.Value with { LayerHigh = range.Value.High.Max() }).ForLayer(Headroom));
    }

    /// <summary>Runs of bright and dark values, with a length that varies between samples. Every other sample is signed.</summary>
    private static IEnumerable<float> Synthetic(int size, int index, Noise noise)
    {
        float change = 1f / (2 << (index / 2 % 5)), dark = -(index % 2), value = dark;
        for (int i = 0; i < size; i++)
        {
            if (noise.Next(0, 1) <= change)
                value = noise.Next(0, 1) > 0.5f ? 1 : dark;
            yield return value;
        }
    }
}
