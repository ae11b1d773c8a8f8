using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Turns a forward graph into something that runs.</summary>
internal static class EngineFactory
{
    /// <summary>An engine whose parameters are all zero.</summary>
    public static Engine Create(Graph graph, EngineOptions options) => options.Interpret
        ? new InterpreterEngine(Pipeline.Lower(graph, options.Lowering), options.Capacity)
        : GeneratedCode.Create(graph, options);

    /// <summary>An engine with the model's weights.</summary>
    public static Engine Create(Model model, EngineOptions options)
    {
        Verifier.Verify(model);
        Engine engine = Create(model.Graph, options);
        for (int i = 0; i < engine.Info.Parameters.Count; i++)
            engine.Parameters.Write(Slot.Value, i, model[engine.Info.Parameters[i].Name]);
        return engine;
    }

}
