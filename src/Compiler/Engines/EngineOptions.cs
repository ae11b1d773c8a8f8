using SnnCompiler.Backends.Cpu;
using SnnCompiler.Passes;

namespace SnnCompiler.Compiler;

/// <summary>What an engine must be able to do, and with which resources.</summary>
internal sealed record EngineOptions
{
    /// <summary>Null leaves training out.</summary>
    public LearningOptions? Learning { get; init; }

    public bool Streaming { get; init; }

    /// <summary>Adds probes of each spiking layer.</summary>
    public bool Trace { get; init; }

    /// <summary>Runs the IR interpreter instead of generated code.</summary>
    public bool Interpret { get; init; }

    /// <summary>The largest batch.</summary>
    public int Capacity { get; init; } = 50;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Compiles every kernel to machine code up front, for a run that is long or timed.</summary>
    public bool WarmUp { get; init; }

    /// <summary>Null takes the best kernels for this processor.</summary>
    public Isa? Isa { get; init; }

    /// <summary>Null takes the user's cache.</summary>
    public CodeCache? Cache { get; init; }

    public LoweringOptions Lowering => new(Learning, Streaming, Trace);
}
