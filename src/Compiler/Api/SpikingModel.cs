using SnnCompiler.Backends.AnpI;
using SnnCompiler.Compiler;
using SnnCompiler.Data;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler;

/// <summary>
/// A network that is compiled at run time, for this process or for any back end. A fault in the model, its settings or its data throws
/// a <see cref="CompileException"/>.
/// </summary>
public sealed class SpikingModel
{
    private readonly ModelSource source;
    private readonly ModelSettings settings;
    private readonly Dataset? calibration;
    private readonly IReadOnlyDictionary<string, string>? dataSettings;

    private SpikingModel(ModelSource source, ModelSettings settings)
    {
        DataSplits? data = settings.Data is { } path ? source.OpenData(path, new DataOptions()) : null;
        (this.source, this.settings, dataSettings) = (source, settings, data?.Settings);
        calibration = data is null ? null : source.Calibration(data);
        Network = Fed(source.Load(calibration));
    }

    internal Network Network { get; }

    /// <summary>Opens an <c>.onnx</c> or <c>.nir</c> file, IR text, a trained model, a preset or the notation.</summary>
    public static SpikingModel Open(string model, ModelSettings? settings = null) => Diagnosing(() =>
    {
        settings ??= new ModelSettings();
        ModelOptions options = settings.Options;

        // The notation runs longer on sequences, and its thresholds depend on that, so the kind of input must be known first.
        if (settings is { Input: { } input, TimeSteps: null, Data: null } && ModelFormats.Of(model) == ModelFormat.Blueprint)
            options = options with { TimeSteps = Blueprint.Fed(model, options.Rule ?? Rule.MpdEd, input.InIR()).Recipe.Layers.TimeSteps };
        return new SpikingModel(ModelSource.Open(model, options), settings);
    });

    /// <summary>Takes a network from the DSL.</summary>
    public static SpikingModel From(NetworkDefinition definition, ModelSettings? settings = null) => Diagnosing(() =>
    {
        settings ??= new ModelSettings();
        return new SpikingModel(new GraphSource(definition.Graph.Name, new Model(definition.Graph), settings.Options), settings);
    });

    /// <summary>Takes a generated or compiled network, with a copy of the weights that it has now.</summary>
    public static SpikingModel Of(CompiledNetwork network, ModelSettings? settings = null) => Diagnosing(() =>
    {
        settings ??= new ModelSettings();
        using var file = SafetensorsReader.Buffer(network.Save, network.GetType().Name);
        Graph graph = GraphParser.Parse(ModelFile.GraphOf(file)!);
        var model = new Model(graph, file.Tensors.Keys.ToDictionary(name => name, name => file.Read(name)));
        return new SpikingModel(new GraphSource(file.Name, model, settings.Options) { Metadata = file.Metadata }, settings);
    });

    /// <summary>Compiles a network that trains and predicts. Each call gives a new one, with the model's weights.</summary>
    /// <param name="batchSize">The most samples that run at once. Unless it is given, the recipe's.</param>
    /// <param name="threads">The most threads to use, or 0 for one on each core.</param>
    public TrainableNetwork Compile(int? batchSize = null, int threads = 0)
    {
        NetworkRecipe recipe = Network.Recipe;
        int capacity = batchSize ?? recipe.Batch;
        return Loaded(new TrainableNetwork(Engines(Network.Learning), ToString(), Network.RuleName, settings.Seed, capacity, threads)
        {
            LearningRate = recipe.LearningRate,
            WeightDecay = recipe.WeightDecay,
        });
    }

    /// <summary>Compiles a network that only predicts, which also works where no rule could train it.</summary>
    /// <inheritdoc cref="Compile" path="/param"/>
    public CompiledNetwork CompileForInference(int? batchSize = null, int threads = 0)
    {
        int capacity = batchSize ?? Network.Recipe.Batch;
        return Loaded(new CompiledNetwork(Engines(learning: null), ToString(), Network.RuleName, settings.Seed, capacity, threads));
    }

    /// <summary>
    /// Writes a back end's files into a folder, and gives their paths. If the network does not suit the back end, nothing is written.
    /// </summary>
    public IReadOnlyList<string> Export(Backend backend, string folder)
    {
        IReadOnlyList<OutputFile> files = Diagnosing(() => Blame.On(source.Name, () => backend switch
        {
            Backend.Cpu => Targets.Cpu(Network, Network.CanLearn ? Network.Learning : null),
            Backend.AnpI => ForChip(new ChipCompiler(ChipDescription.AnpI, calibration, settings.Report)),
            Backend.Onnx => [Targets.Onnx(Network)],
            Backend.Nir => [Targets.Nir(Network, settings.Dt, settings.Report).File],
            _ => throw new ArgumentOutOfRangeException(nameof(backend)),
        }));
        foreach (OutputFile file in files)
            file.Save(folder);
        return [.. files.Select(file => Path.Combine(folder, file.Name))];
    }

    /// <summary>The spiking network as IR text.</summary>
    public override string ToString() => Network.Graph.ToString();

    private static T Diagnosing<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (DataException fault)
        {
            throw KnownFaults.Of(fault).ToException();
        }
    }

    // A float network is converted afresh, to the neurons that the chip has.
    private IReadOnlyList<OutputFile> ForChip(ChipCompiler compiler) => ChipCompiler.Files(compiler.Map(Fed(compiler.Load(source))));

    /// <summary>Gives a network the kind of input that the settings ask for, and a record of how its data was read.</summary>
    private Network Fed(Network network)
    {
        if (settings.Input?.InIR() is var (kind, extent))
            network = network with { Model = Retarget.Input(network.Model, kind, extent) };
        return network.WithMetadata(dataSettings);
    }

    private Func<int, int, Engine> Engines(LearningOptions? learning) => (capacity, threads) =>
    {
        var options = new EngineOptions { Learning = learning, Streaming = true, Capacity = capacity, Threads = threads };
        MemoryBudget.Check(Network.Graph, options);
        return Blame.On(source.Name, () => EngineFactory.Create(Network.Graph, options));
    };

    private T Loaded<T>(T network)
        where T : CompiledNetwork
    {
        network.Adopt(Network.Model.Weights.GetValueOrDefault, Network.Metadata);
        return network;
    }
}
