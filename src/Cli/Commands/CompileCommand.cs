using SnnCompiler.Backends.Export;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

internal sealed class CompileCommand() : SnncCommand(
    "compile", "Compile a model to C#, to a chip mapping, or to an ONNX or NIR file.",
    [Flags.Backend, Flags.Folder, Flags.InferenceOnly, .. LearningFlags.All])
{
    public override IReadOnlyList<string> Examples =>
    [
        "snnc compile model.onnx --backend anp-i --data fashion-mnist",
        "snnc compile out/fmnist/model.safetensors --inference-only -o Generated",
        "snnc compile out/fmnist/model.safetensors --backend nir --dt 0.001",
    ];

    public override Results Execute(Invocation call)
    {
        ModelSource source = call.OpenModel();
        DataSplits? data = call.Has(Flags.Data) ? call.OpenData(source) : null;
        if (call.Backend == Backend.AnpI)
            return ChipCommands.Compile(call, source, data);

        Network network = source.Load(data is null ? null : call.Calibration(source, data)).WithMetadata(data?.Settings);
        var results = new Results
        {
            { "backend", Keywords.Of(call.Backend) },
            { "time_steps", network.Graph.TimeSteps },
            { "input_scaling", network.Source?.Scaling },
        };
        IReadOnlyList<OutputFile> files = Blame.On(call.Model, () => Files(call, network, results));
        if (data is not null && !network.IsUntrained)
            results.Add(EvalCommand.Score(call, network, data.Test));
        call.Trained(network);

        string folder = call.Folder(Keywords.Of(call.Backend));
        foreach (OutputFile file in files)
            file.Save(folder);
        results.Add("output", folder);
        results.Add("files", files.Select(file => file.Name).ToArray());
        return results;
    }

    private static IReadOnlyList<OutputFile> Files(Invocation call, Network network, Results results)
    {
        if (call.Backend == Backend.Onnx)
            return [Targets.Onnx(network)];
        if (call.Backend == Backend.Cpu)
            return Targets.Cpu(network, LearningFlags.Trains(call, network) ? LearningFlags.Read(call, network) : null);

        (OutputFile file, NirExport export) = Targets.Nir(network, call.Exact(Flags.Dt), call.Report);
        results.Add("dt", export.Dt);
        results.Add("rewrite_exact", export.IsExact);
        return [file];
    }
}
