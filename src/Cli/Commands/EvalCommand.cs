using System.Diagnostics;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

internal sealed class EvalCommand() : SnncCommand("eval", "Score a model on the test split of a data set.", [Flags.Batch, Flags.Profile])
{
    public override IReadOnlyList<string> Examples =>
    [
        "snnc eval out/fmnist/model.safetensors --data fashion-mnist",
        "snnc eval model.onnx --data fashion-mnist --limit 1000 --json",
        "snnc eval out/model-anp-i/mapping.json --data fashion-mnist",
    ];

    public static Results Score(Invocation call, Network network, Dataset test)
    {
        call.CheckData(network.Graph, test);
        using Engine engine = network.CreateEngine(call.InferenceOptions(network, test.Count));
        var profile = ProfileTable.Attach(call, engine);
        long start = Stopwatch.GetTimestamp();
        Score score = Evaluate(call, engine, test);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds, steps = (double)score.Samples * engine.Info.TimeSteps;
        return new Results
        {
            { "accuracy", score.Accuracy },
            { "source_accuracy", network.Source?.SourceAccuracy(test) },
            { "input_scaling", network.Source?.Scaling },
            { "samples", score.Samples },
            { "spikes_per_sample", score.SpikesPerSample },
            { "samples_per_second", score.Samples / seconds },
            { "profile", profile?.Print(score.Spikes.Zip(engine.Info.Layers, (spikes, layer) => spikes / steps / layer.Size)) },
            Invocation.Describe(engine),
        };
    }

    /// <summary>Scores an engine under a progress bar.</summary>
    public static Score Evaluate(Invocation call, Engine engine, Dataset test) =>
        call.Terminal.WithProgress("scoring", show => Evaluator.Evaluate(engine, test, done => show((double)done / test.Count)));

    public override Results Execute(Invocation call)
    {
        call.Require(Flags.Data);
        if (call.IsMapping)
            return ChipCommands.Eval(call);
        ModelSource source = call.OpenModel();
        DataSplits data = call.OpenData(source);
        Network network = source.Load(call.Calibration(source, data));
        Results results = Score(call, network, data.Test);
        call.Trained(network);
        return results;
    }
}
