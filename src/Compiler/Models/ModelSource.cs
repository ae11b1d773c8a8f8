using SnnCompiler.Data;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>
/// A model that has been opened. Loading takes two steps, because each side needs the other: a source says how it wants its data read,
/// and the data then settles what the network's input is.
/// </summary>
internal abstract class ModelSource(string name, ModelOptions options)
{
    /// <summary>The file, preset or notation, as the user gave it.</summary>
    public string Name => name;

    public ModelOptions Options => options;

    /// <summary>The file of the model's weights, if it has one.</summary>
    public WeightsFile? Weights { get; init; } = options.Weights is { } path ? WeightsFile.Open(path) : null;

    public Rule Rule => options.Rule ?? Network.RuleIn(Metadata) ?? Rule.MpdEd;

    /// <summary>The shape that a data set's samples must have, channels first. Null where the network adapts to the data.</summary>
    public abstract Shape? InputShape { get; }

    /// <summary>The shape of a sample as the model's own file has it, which may be channels last.</summary>
    public virtual Shape? ArrayShape => InputShape;

    /// <summary>The number of frames that events are to be binned into. Null leaves that to the data.</summary>
    public abstract int? TimeSteps { get; }

    /// <summary>Whether the network wants the number of events in each frame, and not just whether there is one.</summary>
    public virtual bool CountsEvents => false;

    /// <summary>Whether it has no spikes yet, so that loading calibrates and converts it.</summary>
    public virtual bool IsFloat => false;

    /// <summary>What was saved with the model's weights.</summary>
    public IReadOnlyDictionary<string, string> Metadata
    {
        get => field ?? Weights?.Metadata ?? new Dictionary<string, string>();
        init;
    }

    /// <summary>Opens anything that can be a MODEL, except a chip mapping, which is no longer a graph.</summary>
    public static ModelSource Open(string model, ModelOptions options)
    {
        ModelFormat format = ModelFormats.Of(model);
        if (format == ModelFormat.Blueprint)
            return new BlueprintSource(model, options);
        if (options.Layers is not null)
            options.Report(Catalog.OptionDoesNotApply.With(
                "a choice of neurons or norms, such as --no-aft,", "a file, which holds its own").In(model));
        return Blame.On(model, () => format switch
        {
            ModelFormat.IrText => GraphSource.FromText(model, options),
            ModelFormat.Trained => GraphSource.FromTrained(model, options),
            ModelFormat.Nir => NirSource.Import(model, options),
            ModelFormat.Onnx => OnnxSource.Import(model, options),
            _ => throw Catalog.MappingIsFinal.With().ToException(),
        });
    }

    /// <summary>Opens data as the model wants it read, where the user has not said.</summary>
    public DataSplits OpenData(string pathOrName, DataOptions given)
    {
        given = given.WithSaved(Metadata);
        given = given with { Shape = InputShape, Steps = TimeSteps, CountEvents = given.CountEvents ?? (CountsEvents ? true : null) };
        DataSplits data = Datasets.Open(pathOrName, given);

        // No split has been loaded yet, so opening the data again costs little.
        return StepsFor(data) is var steps && steps != given.Steps
            ? Datasets.Open(pathOrName, given with { Steps = steps, Note = null })
            : data;
    }

    /// <summary>The samples to <see cref="Load"/> the network with. The test split will do, unless they calibrate something.</summary>
    public Dataset Calibration(DataSplits data)
    {
        if (!IsFloat && options is { Encoding: not InputEncoding.Rate, InputScaling: null })
            return data.Test;
        if (data.Train is null && IsFloat)
            options.Report(Catalog.CalibratedOnTest.With().In(name));
        return data.Train ?? data.Test;
    }

    /// <summary>The network for samples like <paramref name="data"/>, on which a float network is also calibrated.</summary>
    public Network Load(Dataset? data = null) => Blame.On(name, () =>
    {
        CheckShape(data);
        TensorType? sample = data is null ? null : DataFit.TypeOf(data);
        int? steps = options.TimeSteps ?? (sample?.Extent == Extent.Varying ? data!.Steps : null);
        Network network = Build(data, sample, steps);
        Model model = network.Model;
        if (steps is { } count && count != model.Graph.TimeSteps)
            model = Retarget.Steps(model, count);
        if (sample is not null && model.Graph.Input.Type is var input && (input.Kind, input.Extent) != (sample.Kind, sample.Extent))
            model = Retarget.Input(model, sample.Kind, sample.Extent);
        model = Weights?.ApplyTo(model) ?? model;
        return network.WithMetadata(Metadata) with { Model = Encode(Scale(model, data), data), Seed = options.Seed };
    });

    /// <summary>Samples may have the shape of a data set's, or that of the model's own file.</summary>
    protected void CheckShape(Dataset? data)
    {
        if (data is not null && InputShape is { } shape && !DataFit.Fit(data.Shape, ArrayShape!))
            DataFit.CheckShape(data, shape);
    }

    /// <summary><see cref="TimeSteps"/>, now that the data's classes are known.</summary>
    protected virtual int? StepsFor(DataSplits data) => TimeSteps;

    /// <summary>The network before it is fitted to the data's <paramref name="sample"/> and given its weights file.</summary>
    protected abstract Network Build(Dataset? data, TensorType? sample, int? steps);

    // Conversion has already given a float network its scaling.
    private Model Scale(Model model, Dataset? data)
    {
        if (options.InputScaling is null || IsFloat)
            return model;
        Graph graph = model.Graph;
        if (graph.Contains(InputScaling.Scaled) || graph.Contains(EncodeSpikes.Encoder) || graph.Input.Type.Extent != Extent.Constant)
        {
            if (options.InputScaling != DataScaling.Unit.Name || graph.Contains(InputScaling.Scaled))
                options.Report(Catalog.OptionDoesNotApply.With(
                    "--input-scaling", "sequences, or to a model that has its own scaling or encoding").In(name));
            return model;
        }

        return DataScaling.Parse(options.InputScaling, graph.Input.Shape, data is null ? null : Samples.Drawn(data, graph.Input.Shape))
            .Apply(model);
    }

    private Model Encode(Model model, Dataset? data)
    {
        if (options.Encoding == InputEncoding.Direct && model.Graph.Contains(EncodeSpikes.Encoder))
            options.Report(Catalog.OptionDoesNotApply.With("--encoding direct", "a model that was trained on rate-coded input").In(name));
        return options.Encoding == InputEncoding.Rate
            ? EncodeSpikes.Run(model, data is null ? null : DataFit.RangeOf(data, model.Graph.Input.Shape))
            : model;
    }
}
