using SnnCompiler.Runtime;
using static System.FormattableString;

namespace SnnCompiler.Cli;

/// <summary>Where generated code spends its time.</summary>
internal sealed class ProfileTable(Invocation call, GeneratedEngine engine)
{
    /// <summary>Starts timing the engine's kernels, if the user has asked for that.</summary>
    public static ProfileTable? Attach(Invocation call, Engine engine)
    {
        if (call.Get(Flags.Profile) != true)
            return null;
        if (engine is not GeneratedEngine generated)
        {
            call.Ignore("the interpreter", Flags.Profile);
            return null;
        }

        generated.Profile = new Profile();
        return new ProfileTable(call, generated);
    }

    /// <summary>Ends the timing, prints its table on standard error, and gives the same figures for the JSON.</summary>
    public Results Print(IEnumerable<double> spikeRates)
    {
        KernelTime[] kernels = [.. engine.Profile!.Kernels];
        engine.Profile = null;
        double peak = Profile.MeasurePeak(call.Threads), total = kernels.Sum(kernel => kernel.Seconds);
        double ShareOfPeak(KernelTime kernel) => kernel.MultiplyAdds / kernel.Seconds / peak;
        string[] Row(KernelTime kernel) =>
        [
            kernel.Kernel, Invariant($"{kernel.Seconds:0.000}"), Invariant($"{kernel.Seconds / total:0.0%}"),
            kernel.MultiplyAdds > 0 ? Invariant($"{ShareOfPeak(kernel):0.0%}") : "",
        ];
        Results Fields(KernelTime kernel) =>
            new() { { "kernel", kernel.Kernel }, { "seconds", kernel.Seconds }, { "share_of_peak", ShareOfPeak(kernel) } };

        string[] header = ["kernel", "seconds", "of the time", Invariant($"of the peak ({peak / 1e9:0} G multiply-adds/s)")];
        IEnumerable<string[]> rates = engine.Info.Layers.Zip(spikeRates, (layer, rate) => new[] { layer.Name, Invariant($"{rate:0.00%}") });
        call.Terminal.Error.Write(TextTable.Of([header, .. kernels.Select(Row)]) + TextTable.Of([["layer", "spike rate"], .. rates]));
        return new Results { { "peak_multiply_adds_per_second", peak }, { "kernels", kernels.Select(Fields).ToArray() } };
    }
}
