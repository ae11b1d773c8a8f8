using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A spiking network, whatever it came from, with all that is needed to train, run and save it.</summary>
internal sealed record Network(Model Model, Rule Rule)
{
    public Graph Graph => Model.Graph;

    /// <summary>The rule as files and results spell it.</summary>
    public string RuleName => Keywords.Of(Rule, '-');

    /// <summary>Whether it was converted from a float network, now or before it was saved.</summary>
    public bool IsConverted => Metadata.ContainsKey(FineTuning.Key);

    /// <summary>A preset's recipe, or else the usual one, which is gentler for a network that was once converted.</summary>
    public NetworkRecipe Recipe
    {
        get => field ?? FineTuning.RecipeFor(Graph, Rule, IsConverted);
        init;
    }

    /// <summary>Seeds the weights that <see cref="Model"/> lacks. They are made only when needed, after memory has been checked.</summary>
    public int Seed { get; init; }

    /// <summary>What came with the model's file, and is saved with it again.</summary>
    public IReadOnlyDictionary<string, string> Metadata { get; init; } = new Dictionary<string, string>();

    /// <summary>The float network that this one was converted from.</summary>
    public CalibratedNetwork? Source { get; init; }

    /// <summary>How the spiking ONNX file that it came from lays out its tensors.</summary>
    public FileLayout? Layout { get; init; }

    /// <summary>The Euler step of the NIR file that it came from.</summary>
    public double? Dt { get; init; }

    public LearningOptions Learning
    {
        get
        {
            (float penalty, float? target) = Recipe.PenaltyFor(Graph);
            return new(Rule) { Loss = Recipe.Loss, RatePenalty = penalty, TargetRate = target };
        }
    }

    public bool IsUntrained =>
        Graph.Parameters.Any(
            parameter => parameter.Op is Op.Parameter { Initializer.Spread: not 0 } && !Model.Weights.ContainsKey(parameter.Name));

    public bool CanLearn => Graph.Parameters.Any(parameter => parameter.Op is Op.Parameter { Rate: not 0 });

    public InputEncoding Encoding => Graph.Contains(EncodeSpikes.Encoder) ? InputEncoding.Rate : InputEncoding.Direct;

    /// <summary>The rule that a saved model names, if any.</summary>
    public static Rule? RuleIn(IReadOnlyDictionary<string, string> metadata) =>
        Keywords.Parse<Rule>(metadata.GetValueOrDefault(ModelFile.RuleKey) ?? "", '-');

    /// <summary>The model with a value for every parameter.</summary>
    public Model Complete()
    {
        MemoryBudget.Check(Graph, new EngineOptions { Capacity = 1 });
        return Model.With(Graph, Graph.Parameters.ToDictionary(parameter => parameter.Name, ValueOf));
    }

    public Engine CreateEngine(EngineOptions options)
    {
        MemoryBudget.Check(Graph, options);
        Engine engine = EngineFactory.Create(Graph, options);
        foreach ((int index, ParameterInfo parameter) in engine.Info.Parameters.Index())
            engine.Parameters.Write(Slot.Value, index, ValueOf(Graph[parameter.Name]));
        return engine;
    }

    public Network WithoutTargetRate() => this with { Recipe = Recipe with { TargetRate = null, PlainTargetRate = null } };

    public Network WithMetadata(IReadOnlyDictionary<string, string>? entries) =>
        this with { Metadata = entries?.UnionBy(Metadata, entry => entry.Key).ToDictionary() ?? Metadata };

    /// <summary>Writes the network as a trained model's file.</summary>
    public void Write(Stream stream) =>
        Write(stream, Graph.Parameters.Select(node => new TensorSource(node.Name, node.Shape, values => ValueOf(node).CopyTo(values))));

    /// <summary>Writes the network with other <paramref name="weights"/>, such as an engine's.</summary>
    public void Write(Stream stream, IEnumerable<TensorSource> weights) => ModelFile.Write(
        stream, [.. weights], Graph.ToString(),
        new Dictionary<string, string>(Metadata) { [ModelFile.RuleKey] = RuleName, [ModelFile.EncodingKey] = Keywords.Of(Encoding) });

    private float[] ValueOf(Node parameter)
    {
        Initializer start = ((Op.Parameter)parameter.Op).Initializer;
        return Model.Weights.GetValueOrDefault(parameter.Name)
            ?? Initializers.Values(parameter.Name, parameter.Shape.Size, start.Centre, start.Spread, Seed);
    }
}
