using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Turns a forward graph into something that runs.</summary>
internal static class EngineFactory
{
    /// <summary>An engine whose parameters are all zero.</summary>
    public static Engine Create(Graph graph, EngineOptions options) =>
        options.Interpret ? new InterpreterEngine(Pipeline.Lower(graph, options.Lowering), options.Capacity) : GeneratedCode.Create(graph, options);

    /// <summary>An engine with the model's weights.</summary>
    public static Engine Create(Model model, EngineOptions options)
    {
        Verifier.Verify(model);
        Engine engine = Create(model.Graph, options);
        for (int i = 0; i < engine.Info.Parameters.Count; i++)
            engine.Parameters.Write(Slot.Value, i, model[engine.Info.Parameters[i].Name]);
        return engine;
    }

    /// <summary>Roughly the memory that an engine will use, found without allocating it.</summary>
    public static long EstimateBytes(Graph graph, EngineOptions options)
    {
        // Training keeps a gradient and two moments for each weight, and about one gradient for each layer's current.
        bool trains = options.Learning is not null;
        long weights = graph.Parameters.Sum(parameter => (long)parameter.Shape.Size) * (trains ? 4 : 1);
        long perSample = HoistConstants.Run(graph).Nodes
            .Where(node => node.Type.Extent != Extent.Shared && (options.Interpret || node.Op is Op.Input or Op.Linear or Op.AvgPool or Op.Add))
            .Sum(node => (long)node.Shape.Size * (node.Type.Extent == Extent.Varying ? graph.TimeSteps : 1)) * (trains ? 2 : 1);
        return (long)Math.Min(sizeof(float) * (weights + ((double)perSample * options.Capacity)), long.MaxValue / 2);
    }
}
