using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>Learning on the simulated chip, from a network or from a mapping.</summary>
internal static class ChipTraining
{
    public static Results Run(Invocation call)
    {
        call.Ignore(
            "a chip, which makes one step of plain gradient descent for each sample",
            Flags.Batch, RecipeFlags.Optimizer, RecipeFlags.Decay, RecipeFlags.Clip, RecipeFlags.Averaging,
            Flags.Interpret, Flags.Profile, TrainCommand.ForChip);
        (Network network, Mapping start, DataSplits data) = call.IsMapping ? FromMapping(call) : FromNetwork(call);
        (Dataset train, Dataset? validation) = RecipeFlags.Split(call, data);
        Dataset? test = call.Get(TrainCommand.NoTest) == true ? null : data.Test;
        call.CheckData(start.ToModel().Graph, train, validation, test);

        LearningOptions learning = LearningFlags.Read(call, network.WithoutTargetRate());
        Recipe recipe = RecipeFlags.Read(call, network.Recipe with { LearningRate = DefaultRate(network) }) with
        {
            BatchSize = 1,
            Optimizer = Optimizer.Sgd,
            WeightDecay = 0,
            ClipNorm = 0,
            Averaging = 0,
        };
        RunSettings settings = new RunSettings().Add(network).Add(learning)
            .Add("the starting mapping", MappingWriter.Checksum(MappingWriter.Files(start)[^1].Content)[..8]);
        using var engine = new ChipEngine(start, threads: call.Threads, learning: learning);
        using RunFolder folder = TrainingSession.OpenFolder(call, "anp-i");
        var session = new TrainingSession(call, folder, engine, recipe)
        {
            Train = train,
            Validation = validation,
            Augmentation = RecipeFlags.Augmentation(call, network.Recipe, train, settings),
            Settings = settings,
            Hooks = (engine.Store, engine.Load),
        };
        engine.LearningRate = () => recipe.RateAt(session.State.Step, (long)train.Count * recipe.Epochs);
        Results training = session.Run();
        if (call.WasInterrupted)
            return training;

        // The trainer leaves the best epoch's weights among the parameters.
        engine.Load();
        var shown = ShownSplit.Of(train, validation, test);
        var chip = ChipAssessment.Measure(engine.Mapping, shown.Samples, call.Threads);
        var run = new TrainingRun(start.Name, chip.Mapping.ToModel(), network.Rule, session, engine.Info.Layers, shown, chip.Score!);
        Save(folder, network with { Model = chip.Mapping.ToTrainable(network.Rule).ToModel() }, chip.Mapping);
        folder.Write(RunFolder.Report, ChipReport.Render(run, chip, engine.LearningCounts));
        return folder.Finish(new Results
        {
            { "test_accuracy", test is null ? null : run.Score.Accuracy },
            ChipResults.Costs(start, engine.LearningCounts),
            { "inference_energy_nj_per_sample", start.Chip.Nanojoules(chip.Counts.SopsPerSample) },
            training,
            { "rule", network.RuleName },
            Invocation.Describe(engine),
        });
    }

    // Chosen on held-out training data. Weights that are trained already need only a nudge.
    private static float DefaultRate(Network network) => (network.Rule == Rule.StdEd ? 0.01f : 0.05f) / (network.IsUntrained ? 1 : 10);

    private static (Network, Mapping, DataSplits) FromNetwork(Invocation call)
    {
        ModelSource source = call.OpenModel();
        DataSplits data = call.OpenData(source, forTraining: true);
        var compiler = new ChipCompiler(call.Chip(), RecipeFlags.Split(call, data).Train, call.Report);
        Network network = compiler.Load(source).WithMetadata(data.Settings);
        network = WithRuleSaved(network);
        return (network, compiler.Map(network, forLearning: true), data);
    }

    private static (Network, Mapping, DataSplits) FromMapping(Invocation call)
    {
        Mapping mapping = call.OpenMapping();
        DataSplits data = call.OpenData(mapping, forTraining: true);
        Rule rule = call.Get(Flags.Rule) ?? Network.RuleIn(mapping.Metadata) ?? Rule.MpdEd;
        Network network = WithRuleSaved(new Network(mapping.ToModel(), rule) { Metadata = mapping.Metadata }.WithMetadata(data.Settings));
        return (network, mapping with { Metadata = network.Metadata, RewriteExact = true }, data);
    }

    // A mapping has no other record of the rule that it goes on learning with.
    private static Network WithRuleSaved(Network network) =>
        network.WithMetadata(new Dictionary<string, string> { [ModelFile.RuleKey] = network.RuleName });

    private static void Save(RunFolder folder, Network network, Mapping mapping)
    {
        foreach (OutputFile file in ChipCompiler.Files(mapping).Prepend(new OutputFile(RunFolder.Model, network.Write)))
            file.Save(folder.Location);
    }
}
