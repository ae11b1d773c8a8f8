using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

internal sealed record SourceFile(string Name, string Text);

/// <summary>Where the generated class goes. Both names must be valid C#; an empty namespace is the global one.</summary>
internal sealed record EmitOptions(string Namespace, string ClassName)
{
    /// <summary>The kernels to write. With more than one set, the class takes the first that the processor supports.</summary>
    public IReadOnlyList<Isa> Isas { get; init; } = [Isa.Avx512, Isa.Portable];
}

/// <summary>Writes a network as a C# class: a file with its memory and its order of kernels, and one for each instruction set.</summary>
internal static class CpuEmitter
{
    public static IReadOnlyList<SourceFile> Emit(Programs programs, EmitOptions options)
    {
        var source = new EngineSource(options);
        var layouts = new LayoutAssignment(programs);
        var memory = new EngineMemory(programs, source);
        var selfUpdating = new HashSet<string>();
        (string, Graph?)[] phases = [("Inference", programs.Inference), ("Training", programs.Training), ("Streaming", programs.Streaming)];
        foreach ((string phase, Graph? graph) in phases)
        {
            if (graph is not null)
                new ProgramEmitter(new Program(phase, graph, programs, layouts, memory, source), selfUpdating).Emit();
        }

        return source.Finish(programs.Source, writer => NetworkDescription.Write(writer, programs, layouts, selfUpdating));
    }
}
