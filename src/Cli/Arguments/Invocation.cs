using System.CommandLine;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Cli;

/// <summary>One run of a command: its flags, which are null where absent, and what they make of the model and the data.</summary>
internal sealed class Invocation(ParseResult parsed, Terminal terminal, MpiCollective? mpi)
{
    private const int CalibrationPool = 10_000, ScoringBatch = 50;

    public Terminal Terminal => terminal;

    /// <summary>Null unless an MPI launcher started this process.</summary>
    public MpiCollective? Mpi => mpi;

    /// <summary>Whether this is the process that prints and writes.</summary>
    public bool IsLeader => mpi is null or { Rank: 0 };

    public bool WasInterrupted { get; set; }

    public string Model => field ??= ModelFormats.Resolve(parsed.GetRequiredValue(Flags.Model));

    public bool IsMapping => ModelFormats.Of(Model) == ModelFormat.Mapping;

    public Backend Backend => Get(Flags.Backend) ?? Backend.Cpu;

    public int Threads => Get(Flags.Threads) ?? Math.Max(1, Environment.ProcessorCount / (mpi?.LocalRanks ?? 1));

    public bool Interpret => Get(Flags.Interpret) == true;

    public ModelOptions ModelOptions => new()
    {
        Rule = Get(Flags.Rule),
        TimeSteps = Get(Flags.TimeSteps),
        Weights = Get(Flags.Weights),
        Seed = Get(Flags.Seed) ?? 0,
        Encoding = Get(Flags.Encoding),
        Dt = Exact(Flags.Dt),
        Layers = Flags.Layers(this),
        InputScaling = Get(Flags.InputScaling),
        Threads = Threads,
        Interpret = Interpret,
        Report = Report,
    };

    public bool Has(Option flag) => parsed.GetResult(flag) is { Implicit: false };

    public string? Get(TextFlag flag) => parsed.GetValue(flag);

    public int? Get(IntegerFlag flag) => IntegerFlag.Parse(parsed.GetValue(flag));

    public float? Get(NumberFlag flag) => (float?)Exact(flag);

    public double? Exact(NumberFlag flag) => NumberFlag.Parse(parsed.GetValue(flag));

    public bool? Get(Switch flag) => Has(flag) ? parsed.GetValue(flag) : null;

    public T? Get<T>(ChoiceFlag<T> flag)
        where T : struct, Enum => Has(flag) ? flag.Parse(parsed.GetValue(flag)) : null;

    public string[] Get(Option<string[]> flag) => parsed.GetValue(flag) ?? [];

    public string Require(TextFlag flag) => Get(flag) ?? throw Wrong($"{flag.Name} {flag.HelpName} is needed.");

    /// <summary>A fault of the command line that only the command can see.</summary>
    public CompileException Wrong(string sentence) =>
        Catalog.BadCommandLine.With(sentence, $"snnc {parsed.CommandResult.Command.Name}").ToException();

    public void Report(Diagnostic diagnostic) => terminal.Report(diagnostic);

    /// <summary>Warns that each of the flags that was given does not apply to <paramref name="subject"/>.</summary>
    public void Ignore(string subject, params Option[] flags)
    {
        foreach (Option flag in flags.Where(Has))
            Report(Catalog.OptionDoesNotApply.With(flag.Name, subject));
    }

    public ModelSource OpenModel() => ModelSource.Open(Model, ModelOptions);

    /// <summary>Opens the data as the model wants it read.</summary>
    public DataSplits OpenData(ModelSource source, bool forTraining = false) =>
        source.OpenData(Require(Flags.Data), DataFlags.Read(this) with { ForTraining = forTraining });

    /// <summary>Opens the data with the settings that were saved with a mapping.</summary>
    public DataSplits OpenData(Mapping mapping, bool forTraining = false) => Datasets.Open(
        Require(Flags.Data),
        DataFlags.Read(this).WithSaved(mapping.Metadata) with
        {
            ForTraining = forTraining,
            Shape = mapping.Input.Type.Shape,
            Steps = mapping.TimeSteps,
        });

    /// <summary>Checks that a network can be trained or scored on each split that is there. A fault names the data.</summary>
    public void CheckData(Graph graph, params IEnumerable<Dataset?> splits)
    {
        foreach (Dataset split in splits.OfType<Dataset>())
            Blame.On(Require(Flags.Data), () => DataFit.Check(split, graph));
    }

    /// <summary>
    /// The samples to load a network with. A small <c>--limit</c> shortens the scoring, but must not starve a conversion.
    /// </summary>
    public Dataset Calibration(ModelSource source, DataSplits data) => source.Calibration(
        source.IsFloat && Get(Flags.Limit) < CalibrationPool
            ? source.OpenData(Require(Flags.Data), DataFlags.Read(this) with { Limit = CalibrationPool, Note = null })
            : data);

    /// <summary>Warns if a network is about to run on weights that nobody has trained.</summary>
    public Network Trained(Network network)
    {
        if (network.IsUntrained)
            Report(Catalog.UntrainedWeights.With(network.Seed).In(Model));
        return network;
    }

    public EngineOptions EngineOptions(int capacity) => new() { Capacity = capacity, Threads = Threads, Interpret = Interpret };

    /// <summary>
    /// Unless the user chooses the batch, a network with many steps takes fewer samples at once, which bounds its memory.
    /// </summary>
    public EngineOptions InferenceOptions(Network network, int samples)
    {
        int batch = Get(Flags.Batch) ?? MemoryBudget.WithModestBatch(network.Graph, EngineOptions(ScoringBatch)).Capacity;
        return EngineOptions(Math.Min(samples, batch));
    }

    /// <summary>What the results of every run hold.</summary>
    public static Results Describe(Engine engine) => new()
    {
        { "time_steps", engine.Info.TimeSteps },
        { "engine", engine is GeneratedEngine ? "generated" : engine is InterpreterEngine ? "interpreter" : "chip" },
    };

    /// <summary>The folder of <c>-o</c>, or else one that is named after the model and <paramref name="purpose"/>.</summary>
    public string Folder(string? purpose = null)
    {
        string name = !File.Exists(Model) ? Model
            : Path.GetFileNameWithoutExtension(Model) is var stem and not ("model" or "mapping") ? stem
            : Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(Model))) + (purpose is null ? "-tuned" : "");
        name = string.Concat(name.Take(100).Select(c => char.IsLetterOrDigit(c) || c is '-' or '_' ? c : '_'));
        return Get(Flags.Folder) ?? Path.Combine("out", purpose is null ? name : $"{name}-{purpose}");
    }

}
