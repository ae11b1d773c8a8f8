using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>A preset or a notation with its recipe, which a caller can still change before the graph is built.</summary>
internal sealed record Blueprint(NetworkRecipe Recipe, Func<NotationOptions, Graph> Layout)
{
    /// <summary>A loss that wants more spikes than there are steps gives way to the rule's default.</summary>
    public Loss? Loss => Recipe.Loss is Loss.EnhancedCount count && count.Wanted > Recipe.Layers.TimeSteps ? null : Recipe.Loss;

    /// <param name="text">A preset's name, or the notation.</param>
    /// <param name="rule">The rule that is to train the network.</param>
    /// <param name="data">The data, where it is known. The input takes its kind and extent.</param>
    public static Blueprint Of(string text, Rule rule, Problem? data = null) =>
        Of(text, rule, data, data is null ? null : (data.Input.Kind, data.Input.Extent));

    /// <summary>For data of which nothing is known but how a sample arrives.</summary>
    public static Blueprint Fed(string text, Rule rule, (Kind Kind, Extent Extent)? input) => Of(text, rule, data: null, input);

    public Blueprint With(Func<NotationOptions, NotationOptions> change) =>
        this with { Recipe = Recipe with { Layers = change(Recipe.Layers) } };

    public Graph Build() => Layout(Recipe.Layers);

    private static Blueprint Of(string text, Rule rule, Problem? data, (Kind Kind, Extent Extent)? input)
    {
        Blueprint blueprint;
        if (Presets.Find(text) is { } preset)
        {
            Problem problem = preset.Adapts && data is not null ? data : preset.Problem;
            blueprint = new Blueprint(Recipes.For(preset, rule, problem), options => preset.Build(preset.Name, problem, options));
            input ??= (problem.Input.Kind, problem.Input.Extent);
        }
        else if (Notation.IsIntended(text))
        {
            Graph outline = Notation.Parse(text, new NotationOptions(rule) { TimeSteps = 1 });
            NetworkRecipe recipe = Recipes.For(outline, rule, isSequence: input?.Extent == Extent.Varying);
            blueprint = new Blueprint(recipe, options => Notation.Parse(text, options));
        }
        else
        {
            throw Catalog.UnknownPreset.With(text, string.Join(", ", Presets.All.Select(known => known.Name))).ToException();
        }

        return input is var (kind, extent) ? blueprint.With(layers => layers with { InputKind = kind, InputExtent = extent }) : blueprint;
    }
}
