using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal sealed class DistillCommand() : SnncCommand(
    "distill", "Train a network that fits the chip on the answers of one that does not, and map it.",
    [Width, Flags.Folder, .. TrainingSession.Options, .. RecipeFlags.All, .. LearningFlags.All])
{
    private const string ChipReportName = "chip.html";
    private const int DefaultSteps = 8;
    private const double HeldOutShare = 0.2;

    private static readonly IntegerFlag Width = new(
        "--hidden", 1, 1 << 15, "The number of hidden neurons. Default: nearly all that the chip has.");

    public override IReadOnlyList<string> Examples =>
    [
        "snnc distill deep.onnx --data fashion-mnist",
        "snnc distill out/fmnist/model.safetensors --data fashion-mnist --hidden 200 --time-steps 16",
    ];

    public override Results Execute(Invocation call)
    {
        call.Require(Flags.Data);
        ChipDescription chip = call.Chip();

        // --time-steps is the student's. The teacher keeps its own.
        var source = ModelSource.Open(call.Model, call.ModelOptions with { TimeSteps = null });
        DataSplits data = call.OpenData(source);
        (Dataset train, Dataset? validation, Dataset test) = Split(call, data);

        Network teacher = call.Trained(Teacher(source, train)).WithMetadata(data.Settings);
        if (train.Kind != InputKind.Static)
            call.Ignore("sequences, which the student takes as the teacher does", Flags.TimeSteps);
        int steps = train.Kind == InputKind.Static ? call.Get(Flags.TimeSteps) ?? DefaultSteps : train.Steps;
        teacher = teacher with { Seed = source.Options.Seed };
        Network student = Blame.On(call.Model, () => Distillation.Student(teacher, train, chip, call.Get(Width), steps));

        Score Answers(Dataset samples)
        {
            call.CheckData(teacher.Graph, samples);
            using Engine engine = teacher.CreateEngine(call.InferenceOptions(teacher, samples.Count));
            return EvalCommand.Evaluate(call, engine, samples);
        }

        Results training = TrainCommand.Train(call, student, Distillation.Lessons(train, Answers(train)), validation, test);
        if (call.WasInterrupted)
            return training;

        string folder = call.Folder();
        Network trained = ModelSource.Open(Path.Combine(folder, RunFolder.Model), new ModelOptions()).Load();
        List<Diagnostic> notes = [];
        Results results = ChipCommands.Deploy(call, new ChipCompiler(chip, null, notes.Add), trained, test, notes, folder, ChipReportName);
        results.Add("source_accuracy", Answers(test).Accuracy);
        return results;
    }

    /// <summary>Unlike training, distillation can do with a test split alone, of which it then holds a part out.</summary>
    private static (Dataset Train, Dataset? Validation, Dataset Test) Split(Invocation call, DataSplits data)
    {
        if (data.Train is not null)
        {
            (Dataset train, Dataset? validation) = RecipeFlags.Split(call, data);
            return (train, validation, data.Test);
        }

        (Dataset rest, Dataset test) = data.Test.HoldOut(HeldOutShare);
        call.Report(Catalog.DistilledOnTest.With(rest.Count, test.Count).In(call.Require(Flags.Data)));
        return RecipeFlags.ValidationShare(call) is { } share && rest.HoldOut(share) is var (kept, held)
            ? (kept, held, test)
            : (rest, null, test);
    }

    /// <summary>A float network teaches as it is, without the loss and the cost of a conversion to spikes.</summary>
    private static Network Teacher(ModelSource source, Dataset train) => source is OnnxSource { HasOwnWeights: true } onnx
        ? Blame.On(source.Name, () => onnx.Convert(train, calibrated => calibrated.Float))
        : source.Load(train);
}
