using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>What the commands do for a chip or a mapping.</summary>
internal static class ChipCommands
{
    public static Results Compile(Invocation call, ModelSource source, DataSplits? data) => call.NamingModel(() =>
    {
        List<Diagnostic> notes = [];
        var compiler = new ChipCompiler(call.Chip(), data is null ? null : data.Train ?? call.Calibration(source, data), notes.Add);
        Network network = compiler.Load(source).WithMetadata(data?.Settings);
        return Deploy(call, compiler, network, data?.Test, notes, call.Folder("anp-i"), RunFolder.Report);
    });

    /// <summary>Maps a network, measures it on <paramref name="test"/>, and writes the mapping and its report.</summary>
    public static Results Deploy(
        Invocation call, ChipCompiler compiler, Network network, Dataset? test, List<Diagnostic> notes, string folder, string report)
    {
        call.CheckData(network.Graph, test);
        var afterPass = new Dictionary<string, Model>();
        Mapping mapping = compiler.Map(network, after: afterPass.Add);
        ChipAssessment assessment = call.Terminal.WithProgress("simulating", show =>
        {
            if (test is null)
                return ChipAssessment.Estimate(mapping, notes.Add);
            var measured = ChipAssessment.Measure(mapping, test, call.Threads);
            show(0.5);
            return measured.WithStages(network, afterPass, test, call.InferenceOptions(network, test.Count));
        });
        call.Trained(network);
        notes.ForEach(note => call.Report(note.In(call.Model)));

        string page = ChipReport.Render(mapping.Name, assessment with { Notes = notes });
        OutputFile[] files = [new(report, page), .. ChipCompiler.Files(mapping)];
        foreach (OutputFile file in files)
            file.Save(folder);
        return new Results
        {
            { "accuracy", assessment.Score?.Accuracy },
            { "source_accuracy", assessment.SourceAccuracy },
            { "accuracy_by_stage", test is null ? null : Results.Of(assessment.Stages.Select(stage => (stage.Name, stage.Accuracy))) },
            { "samples", assessment.Score?.Samples },
            { "input_scaling", network.Source?.Scaling },
            ChipResults.Costs(mapping, assessment.Counts),
            ChipResults.Summary(mapping),
            { "backend", Keywords.Of(Backend.AnpI, '-') },
            { "output", folder },
            { "files", files.Select(file => file.Name).ToArray() },
        };
    }

    public static Results Eval(Invocation call)
    {
        Mapping mapping = call.OpenMapping();
        Dataset test = call.OpenData(mapping).Test;
        if (call.Interpret)
            return EvalCommand.Score(call, new Network(mapping.ToModel(), Rule.MpdEd), test);

        call.CheckData(mapping.ToModel().Graph, test);
        using var engine = new ChipEngine(mapping, threads: call.Threads);
        Score score = EvalCommand.Evaluate(call, engine, test);
        return new Results
        {
            { "accuracy", score.Accuracy },
            { "samples", score.Samples },
            { "spikes_per_sample", score.SpikesPerSample },
            ChipResults.Costs(mapping, engine.InferenceCounts),
            Invocation.Describe(engine),
        };
    }

    public static Results Run(Invocation call)
    {
        Mapping mapping = call.OpenMapping();
        InputArray input = RunCommand.ReadInput(call, mapping.Input.Type.Shape);
        if (input.HasLabels)
            throw call.Wrong("A chip keeps no gradients, so --labels does not apply to a mapping.");

        // The array settles how the host gets a sample, as it does for any other model.
        mapping = mapping with { Input = mapping.Input with { Type = DataFit.TypeOf(input) with { Shape = mapping.Input.Type.Shape } } };
        mapping = input.Kind == InputKind.Static ? mapping : mapping with { TimeSteps = input.Steps };
        mapping.CheckSize();
        bool trace = call.Get(RunCommand.Trace) == true;
        using Engine engine = call.Interpret
            ? EngineFactory.Create(mapping.ToModel(), call.EngineOptions(1) with { Trace = trace })
            : new ChipEngine(mapping, Math.Min(input.Count, 16), call.Threads, trace: trace);
        Results results = RunCommand.Record(call, engine, input);
        return engine is ChipEngine chip ? new Results { results, ChipResults.Costs(mapping, chip.InferenceCounts) } : results;
    }

    /// <summary>Prints a mapping as the graph that computes what the chip does.</summary>
    public static Results Inspect(Invocation call)
    {
        Mapping mapping = call.OpenMapping();
        string text = mapping.ToModel().Graph.ToString();
        Results summary = ChipResults.Summary(mapping);
        if (call.Get(Flags.Json) != true)
            Array.ForEach(summary.ToString().TrimEnd().Split('\n'), call.Terminal.Status);
        return new Results { { "network", mapping.Name }, summary, { "ir", text } }.Showing(text);
    }

    public static Results Train(Invocation call) => call.NamingModel(() => ChipTraining.Run(call));

    /// <summary>The network in the chip's arithmetic, to be trained on the CPU.</summary>
    public static Network Prepare(Invocation call, Network network, Dataset train) => call.NamingModel(() =>
    {
        ChipDescription chip = call.Chip();

        // Given weights are those of the usual conversion, which must then stay.
        if (network.Source is { } source && !call.Has(Flags.Weights))
            network = network with { Model = ChipConversion.Convert(source, chip, train, call.Get(Flags.TimeSteps), call.Threads) };
        return new ChipCompiler(chip, train, call.Report).ForTraining(network);
    });

    public static IReadOnlyList<Pass> Passes(Invocation call) => ChipPipeline.Passes(call.Chip().Limits, null, call.Report);
}
