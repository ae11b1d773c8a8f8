using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Benchmarks;

/// <summary>One batch through a network that a single layer dominates. The learning rate is 0, so that spike rates stay put.</summary>
public abstract class KernelBenchmarks : IDisposable
{
    private Synthetic? network;

    internal static IConfig Settings => DefaultConfig.Instance.AddJob(
        Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).WithIterationTime(TimeInterval.FromMilliseconds(100)));

    [GlobalCleanup]
    public void Dispose()
    {
        network?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public void Inference() => network!.Engine.Infer(network.Batch);

    [Benchmark]
    public double TrainingStep() => network!.Train(rate: 0);

    protected void Start(string notation, int steps, double spikeRate, int threads = Workload.Threads, int batch = Workload.Batch)
    {
        var layers = new NotationOptions(Rule.MpdEd) { TimeSteps = steps, InputKind = Kind.Spikes, InputExtent = Extent.Varying };
        var options = new EngineOptions { Learning = new LearningOptions(), Capacity = batch, Threads = threads };
        network = new Synthetic(Notation.Parse(notation, layers), options, spikeRate);
    }
}

/// <summary>Work should fall with the spike rate, and level off above the rate at which the dense kernel takes over.</summary>
public class BySpikeRate : KernelBenchmarks
{
    [Params("3136-1024-10", "32x14x14-64C5-P2-10")]
    public string Network { get; set; } = "";

    [Params(0.01, 0.05, 0.25, 0.9)]
    public double SpikeRate { get; set; }

    [GlobalSetup]
    public void Setup() => Start(Network, steps: 5, SpikeRate);
}

/// <summary>Ten times the steps, the width or the samples should cost no more than ten times as much.</summary>
public class BySize : KernelBenchmarks
{
    [Params("nothing", "steps", "width", "samples")]
    public string Tenfold { get; set; } = "";

    [GlobalSetup]
    public void Setup() =>
        Start($"2312-{200 * Factor("width")}-10", 30 * Factor("steps"), 0.037, batch: Workload.Batch * Factor("samples"));

    private int Factor(string what) => Tenfold == what ? 10 : 1;
}

/// <summary>Threads that a tiny network cannot use should cost it nothing.</summary>
public class ByThreads : KernelBenchmarks
{
    [Params(1, 2, 8)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Setup() => Start("20-16-3", steps: 5, 0.2, Threads);
}
