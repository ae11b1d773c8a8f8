using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal sealed class TrainCommand() : SnncCommand(
    "train", "Train a network on the CPU, or on the simulated chip.",
    [Flags.Backend, Flags.Folder, .. TrainingSession.Options, .. RecipeFlags.All, NoTest, ForChip, Flags.Profile, .. LearningFlags.All])
{
    public static readonly Switch
        NoTest = new("--no-test", "Leave the test split unscored, as while choosing settings on --validation."),
        ForChip = new("--for-chip", "Train the rewritten, quantised graph on the CPU, so that what is trained is what the chip runs.");

    public override IReadOnlyList<string> Examples =>
    [
        "snnc train 784-512-10 --data fashion-mnist --epochs 10",
        "snnc train fmnist --data fashion-mnist --rule std-ed --validation 0.1 -o out/fmnist --resume",
        "snnc train emg --data recordings/emg --backend anp-i --epochs 50",
    ];

    public override bool SharesWork(Invocation call) => call.Backend == Backend.Cpu && !call.IsMapping;

    public override Results Execute(Invocation call)
    {
        call.Require(Flags.Data);
        if (call.Backend is Backend.Onnx or Backend.Nir)
            throw call.Wrong("Training runs on --backend cpu or anp-i; export the trained model with 'snnc compile'.");
        if (call.Backend == Backend.AnpI || call.IsMapping)
            return ChipCommands.Train(call);

        ModelSource source = call.OpenModel();
        DataSplits data = call.OpenData(source, forTraining: true);
        (Dataset train, Dataset? validation) = RecipeFlags.Split(call, data);
        Network network = source.Load(train).WithMetadata(data.Settings);
        network = call.Get(ForChip) == true ? ChipCommands.Prepare(call, network, train)
            : call.Has(Flags.InputScaling) ? network
            : Standardization.Apply(network, train);
        return Train(call, network, train, validation, call.Get(NoTest) == true ? null : data.Test);
    }

    public static Results Train(Invocation call, Network network, Dataset train, Dataset? validation, Dataset? test)
    {
        call.CheckData(network.Graph, train, validation, test);
        Recipe recipe = RecipeFlags.Read(call, network.Recipe);
        LearningOptions learning = LearningFlags.Read(call, network);
        RunSettings settings = new RunSettings().Add(network).Add(learning);
        int ranks = call.Mpi?.Ranks ?? 1, capacity = (Math.Min(recipe.BatchSize, train.Count) + ranks - 1) / ranks;

        using Engine engine = Blame.On(
            call.Model, () => network.CreateEngine(call.EngineOptions(capacity) with { Learning = learning, WarmUp = true }));
        using RunFolder folder = TrainingSession.OpenFolder(call);
        engine.Collective = ranks > 1 ? call.Mpi : null;
        var profile = ProfileTable.Attach(call, engine);
        var session = new TrainingSession(call, folder, engine, recipe)
        {
            Train = train,
            Validation = validation,
            Augmentation = RecipeFlags.Augmentation(call, network.Recipe, train, settings),
            Settings = settings,
        };
        Results training = session.Run();
        if (call.WasInterrupted)
            return training;

        Results mpi = Traffic(call.Mpi, session, recipe.BatchSize);
        training.Add("profile", profile?.Print(session.State.History[^1].SpikeRates));
        if (call.IsLeader)
            AtomicFile.Write(folder[RunFolder.Model], stream => network.Write(stream, ModelFile.Tensors(engine, Slot.Value)));

        var shown = ShownSplit.Of(train, validation, test);
        Score score = EvalCommand.Evaluate(call, engine, shown.Samples);
        var results = new Results
        {
            { "test_accuracy", test is null ? null : score.Accuracy },
            { "source_accuracy", test is null || !call.IsLeader ? null : network.Source?.SourceAccuracy(test) },
            training,
            { "rule", network.RuleName },
            Invocation.Describe(engine),
            mpi,
        };

        // The report needs a copy of the weights and an engine of its own, so this one makes room first.
        engine.Dispose();
        if (call.IsLeader)
        {
            Network saved = ModelSource.Open(folder[RunFolder.Model], new ModelOptions()).Load();
            var run = new TrainingRun(saved.Graph.Name, saved.Model, saved.Rule, session, engine.Info.Layers, shown, score);
            folder.Write(RunFolder.Report, TrainingReport.Render(run));
        }

        return folder.Finish(results);
    }

    /// <summary>How many samples each rank has trained on, and what summing between them has cost.</summary>
    private static Results Traffic(MpiCollective? mpi, TrainingSession session, int batch)
    {
        if (mpi is null)
            return [];
        long Share(int rank, int samples) => new Worker(rank, mpi.Ranks).Share(samples) is var (first, end) ? end - first : 0;
        long Total(int rank) => session.State.History.Sum(
            epoch => (epoch.Samples / batch * Share(rank, batch)) + Share(rank, epoch.Samples % batch));
        return new Results
        {
            { "ranks", mpi.Ranks },
            { "samples_by_rank", Enumerable.Range(0, mpi.Ranks).Select(Total).ToArray() },
            { "mpi_bytes_per_step", mpi.BytesSummed / Math.Max(1, session.State.Step - session.FirstStep) },
            { "mpi_seconds", mpi.TimeSumming.TotalSeconds },
        };
    }
}
