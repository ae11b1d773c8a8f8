using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal sealed class ProfileTable
{
    public static ProfileTable? Attach(Invocation call, Engine engine) => null;

    public Results Print(IEnumerable<double> spikeRates) => [];
}
