using SnnCompiler.Compiler;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal sealed class RunCommand() : SnncCommand(
    "run", "Run a model on an array, and write its output, gradients and traces.", [Input, Labels, Trace, Output, .. LearningFlags.All])
{
    public static readonly Switch Trace = new(
        "--trace", "Add each layer's spikes, potentials and thresholds, and with labels their spike gradients.");

    private static readonly TextFlag
        Input = new("--input", "X.npy", "[batch, ...] for a static input, or [batch, T, ...] for a sequence."),
        Labels = new(
            "--labels", "Y.npy", "A class for each sample. The pass is then in training mode, and adds the loss and the gradients."),
        Output = new("--output", "OUT.safetensors", "The file to write. Default: out/run.safetensors.", "-o");

    public override IReadOnlyList<string> Examples =>
    [
        "snnc run out/fmnist/model.safetensors --input images.npy -o output.safetensors",
        "snnc run 20-33-5 --rule std-ed --weights weights.safetensors --input x.npy --labels y.npy --trace -o gradients.safetensors",
    ];

    public static InputArray ReadInput(Invocation call, Shape? shape, FileLayout? layout = null) =>
        InputArray.Read(call.Require(Input), call.Get(Labels), shape, layout);

    /// <summary>Runs any engine, and writes the output file.</summary>
    public static Results Record(Invocation call, Engine engine, InputArray input, FileLayout? layout = null)
    {
        (IReadOnlyList<TensorSource> tensors, Results results) =
            RunOutput.Of(engine, input, call.Get(Trace) == true, call.Get(Flags.Seed) ?? 0, layout);
        string path = call.Get(Output) ?? Path.Combine("out", "run.safetensors");
        Safetensors.Write(path, tensors);
        return new Results { results, Invocation.Describe(engine), { "output", path } };
    }

    public override Results Execute(Invocation call)
    {
        call.Require(Input);
        string?[] read = [call.Model, call.Get(Flags.Weights), call.Get(Input), call.Get(Labels)];
        if (call.Get(Output) is { } path && read.Any(file => file is { Length: > 0 } && Path.GetFullPath(file) == Path.GetFullPath(path)))
            throw call.Wrong($"-o {path} would overwrite a file that the command reads.");
        if (call.IsMapping)
            return ChipCommands.Run(call);

        ModelSource source = Open(call);
        InputArray input =
            ReadInput(call, source.ArrayShape ?? Presets.Find(call.Model)?.Problem.Input.Shape, (source as GraphSource)?.Layout);
        Network network = source.Load(source.IsFloat && call.Has(Flags.Data) ? call.Calibration(source, call.OpenData(source)) : input);
        Blame.On(call.Get(Labels) ?? call.Require(Input), () => DataFit.Check(input, network.Graph));

        // The gradients are those of the loss that is reported, unless a flag asks for a penalty.
        EngineOptions engineOptions = input.HasLabels
            ? call.EngineOptions(input.Count) with { Learning = LearningFlags.Read(call, network.WithoutTargetRate()) }
            : call.InferenceOptions(network, input.Count);
        using Engine engine = Blame.On(call.Model, () => network.CreateEngine(engineOptions with { Trace = call.Get(Trace) == true }));
        call.Trained(network);
        return Record(call, engine, input, network.Layout);
    }

    /// <summary>
    /// Without data, a float network is calibrated on the array itself, which it takes as it is, and which gives no accuracy to speak of.
    /// </summary>
    private static ModelSource Open(Invocation call)
    {
        if (call.Has(Flags.Data) || ModelFormats.Of(call.Model) != ModelFormat.Onnx)
            return call.OpenModel();
        string scaling = call.Get(Flags.InputScaling) ?? DataScaling.Unit.Name;
        return ModelSource.Open(call.Model, call.ModelOptions with { InputScaling = scaling, Report = Report });

        void Report(Diagnostic diagnostic)
        {
            if (diagnostic.Kind != Catalog.ModelGuesses && diagnostic.Kind != Catalog.StepsChosen)
                call.Report(diagnostic);
        }
    }
}
