using SnnCompiler.Compiler;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Cli;

internal sealed class InspectCommand() : SnncCommand(
    "inspect", "Print a model as IR text, before or after any pass.",
    [PrintAfter, ListPasses, Flags.Backend, Flags.InferenceOnly, .. LearningFlags.All])
{
    private const string All = "all";

    private static readonly TextFlag PrintAfter = new(
        "--print-after", "PASS", "Print the graph after this pass, such as differentiate or demand-events, or after all.");
    private static readonly Switch ListPasses = new("--list-passes", "List the passes that --print-after takes, in order.");

    public override IReadOnlyList<string> Examples =>
    [
        "snnc inspect 784-512-10 --print-after demand-events",
        "snnc inspect fmnist --rule std-ed > fmnist.snn",
        "snnc inspect model.onnx --backend anp-i --list-passes",
    ];

    public override Results Execute(Invocation call)
    {
        if (call.IsMapping)
            return ChipCommands.Inspect(call);
        List<(string Pass, Model Model)> conversion = [];
        var source = ModelSource.Open(call.Model, call.ModelOptions with { AfterPass = (pass, model) => conversion.Add((pass, model)) });
        string? wanted = call.Get(PrintAfter);
        if (source is GraphSource { IsForward: false } dump && wanted is null)
            return new Results { { "ir", dump.Graph.ToString() } }.Showing(dump.Graph.ToString());

        Network network = source.Load(call.Has(Flags.Data) ? call.Calibration(source, call.OpenData(source)) : null);

        // Conversion has run by now, so its passes only give again what they gave.
        Route converting = new(() => network.Model, [.. conversion.Select(step => new Pass(step.Pass, _ => step.Model))]);
        Route[] routes = [converting, .. Routes(call, network)];
        string[] names = [.. routes.SelectMany(route => route.Passes).Select(pass => pass.Name).Distinct()];
        bool lists = call.Get(ListPasses) == true;
        string text = lists ? string.Concat(names.Select(name => $"{name}\n"))
            : wanted is null ? network.Graph.ToString()
            : Blame.On(call.Model, () => Dump(routes, wanted, names));

        Graph graph = network.Graph;
        long parameters = graph.Parameters.Sum(parameter => (long)parameter.Shape.Size);
        if (wanted is null && !lists && call.Get(Flags.Json) != true)
            call.Terminal.Status(
                FormattableString.Invariant($"{parameters:N0} parameters. --print-after takes: {string.Join(", ", names)}, or {All}."));
        return new Results
        {
            { "network", graph.Name }, { "time_steps", graph.TimeSteps }, { "input_shape", graph.Input.Shape },
            { "output_shape", graph[graph.Output].Shape },
            { "parameters", parameters }, { "passes", names }, { "ir", lists ? null : text },
        }.Showing(text);
    }

    /// <summary>The graph after one pass, or after each pass of the conversion and of the back end.</summary>
    private static string Dump(Route[] routes, string wanted, string[] names)
    {
        if (wanted == All)
            return string.Join('\n', routes[..2].SelectMany(route => route.DumpAll()));
        return routes.FirstOrDefault(route => route.Passes.Any(pass => pass.Name == wanted))?.Dump(wanted)
            ?? throw Catalog.UnknownPass.With(wanted, string.Join(", ", names)).ToException();
    }

    /// <summary>Every list of passes that the network can go through. The first is that of the back end.</summary>
    private static Route[] Routes(Invocation call, Network network)
    {
        Route training = new(() => new Model(network.Graph), Pipeline.Training(LearningFlags.Read(call, network)));
        Route inference = new(network.Complete, [.. Pipeline.Deployment, .. Pipeline.Inference()]);
        Route chip = new(network.Complete, ChipCommands.Passes(call));
        return call.Backend == Backend.AnpI ? [chip, training, inference]
            : LearningFlags.Trains(call, network) ? [training, inference, chip]
            : [inference, chip];
    }

    private sealed record Route(Func<Model> Start, IReadOnlyList<Pass> Passes)
    {
        public string Dump(string last) =>
            Passes.Take(Passes.TakeWhile(pass => pass.Name != last).Count() + 1).Run(Start()).Graph.ToString();

        public List<string> DumpAll()
        {
            List<string> dumps = [];
            Passes.Run(Start(), (pass, model) => dumps.Add($"# after {pass}\n{model.Graph}"));
            return dumps;
        }
    }
}
