using SnnCompiler.Backends.Cpu;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;

namespace SnnCompiler.Generator;

/// <summary>The source files of one class, or the reason why there are none.</summary>
internal sealed record Generated(HostClass Host, IReadOnlyList<SourceFile> Files, Fault? Fault = null);

/// <summary>Takes one network through the same passes and emitter as the command line.</summary>
internal static class NetworkGeneration
{
    private const string EngineNamespace = "SnnCompiler.Generated";

    public static Generated Run(Job job)
    {
        HostClass host = job.Request.Host;
        try
        {
            return job.Fault is null ? new Generated(host, Files(job.Request, job.File)) : new Generated(host, [], job.Fault);
        }
        catch (Exception exception)
        {
            Fault fault = Fault.From(exception);
            if (fault.Diagnostic.Place is not null)
                fault = fault with { Diagnostic = fault.Diagnostic.In(job.Request.Model) };
            return new Generated(host, [], fault);
        }
    }

    private static SourceFile[] Files(Request request, ListedModel? file)
    {
        Rule rule = request.Rule ?? file?.Rule ?? Rule.MpdEd;
        (Graph graph, NetworkRecipe recipe) = (request.Definition ?? file?.Graph) is { } text
            ? Given(GraphParser.Parse(text), request, rule, file?.IsConverted == true)
            : Described(request, rule);
        (float penalty, float? target) = recipe.PenaltyFor(graph);
        var learning = new LearningOptions(rule) { Loss = recipe.Loss, RatePenalty = penalty, TargetRate = target };
        Programs programs = Pipeline.Lower(graph, new LoweringOptions(request.InferenceOnly ? null : learning, Streaming: true));

        string engine = EngineName(request.Host);
        var defaults = new ClassDefaults(rule, recipe.Batch, recipe.LearningRate, recipe.WeightDecay);
        string title = request.Definition is null ? request.Model : graph.Name;
        var type = new NetworkClass(request.Host.Namespace, request.Host.Name, title, defaults)
        {
            Headers = request.Host.Headers.Split('\n'),
            Weights = file?.Weights ?? "",
        };
        return
        [
            new SourceFile($"{engine}.Network.g.cs", type.Write(programs, $"{EngineNamespace}.{engine}")),
            .. CpuEmitter.Emit(programs, new EmitOptions(EngineNamespace, engine)),
        ];
    }

    private static (Graph, NetworkRecipe) Described(Request request, Rule rule)
    {
        Blueprint blueprint = Blueprint.Fed(request.Model, rule, request.Input?.InIR())
            .With(layers => layers with { TimeSteps = request.TimeSteps ?? layers.TimeSteps, Aft = request.Aft });
        return (blueprint.Build(), blueprint.Recipe with { Loss = blueprint.Loss });
    }

    private static (Graph, NetworkRecipe) Given(Graph graph, Request request, Rule rule, bool isConverted)
    {
        if (!request.Aft)
        {
            const string Wanted = "left out for a network that has its own neurons";
            throw Catalog.BadArgument.With(nameof(SpikingNetworkAttribute.AdaptiveThreshold), "false", Wanted).ToException();
        }

        var model = new Model(graph);
        model = request.TimeSteps is { } steps ? Retarget.Steps(model, steps) : model;
        model = request.Input?.InIR() is var (kind, extent) ? Retarget.Input(model, kind, extent) : model;
        return (model.Graph, FineTuning.RecipeFor(model.Graph, rule, isConverted));
    }

    /// <summary>The hash keeps classes of one name apart, and the names of their files, which ignore case.</summary>
    private static string EngineName(HostClass host)
    {
        uint hash = host.FullName.Aggregate(2166136261, (sum, c) => unchecked((sum ^ c) * 16777619));
        string stem = string.Concat(host.Name.Where(c => Names.IsLetter(c) || Names.IsDigit(c)).SkipWhile(Names.IsDigit));
        return FormattableString.Invariant($"{stem}Engine_{hash:x8}");
    }
}
