using SnnCompiler.Backends.Cpu;
using SnnCompiler.Backends.Export;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Compiler;

/// <summary>Turns a network into the files of a back end.</summary>
internal static class Targets
{
    public const string ModelName = "model.safetensors", OnnxName = "model.onnx", NirName = "model.nir";

    private const string Namespace = "SnnCompiler.Generated", ClassName = "Net", EngineName = "NetEngine";

    /// <summary>
    /// The class that the source generator would write, its engine, and its weights. Without <paramref name="learning"/>, norms are folded
    /// away.
    /// </summary>
    public static IReadOnlyList<OutputFile> Cpu(Network network, LearningOptions? learning)
    {
        if (learning is null)
            network = network with { Model = Pipeline.Deployment.Run(network.Complete()) };
        MemoryBudget.Check(network.Graph, new EngineOptions { Capacity = 1 });
        Programs programs = Pipeline.Lower(network.Graph, new LoweringOptions(learning, Streaming: true));
        NetworkRecipe recipe = network.Recipe;
        var defaults = new ClassDefaults(network.Rule, recipe.Batch, recipe.LearningRate, recipe.WeightDecay);
        var type = new NetworkClass(Namespace, ClassName, network.Graph.Name, defaults);
        return
        [
            new($"{ClassName}.cs", type.Write(programs, $"{Namespace}.{EngineName}")),
            .. CpuEmitter.Emit(programs, new EmitOptions(Namespace, EngineName)).Select(source => new OutputFile(source.Name, source.Text)),
            new(ModelName, network.Write),
        ];
    }

    public static OutputFile Onnx(Network network) =>
        new(OnnxName, OnnxExporter.Export(network.Complete(), new OnnxExportOptions { Layout = network.Layout }));

    public static (OutputFile File, NirExport Export) Nir(Network network, double? dt, Action<Diagnostic> report)
    {
        NirExport export = NirExporter.Export(network.Complete(), dt ?? network.Dt, report);
        return (new OutputFile(NirName, export.Bytes), export);
    }
}
