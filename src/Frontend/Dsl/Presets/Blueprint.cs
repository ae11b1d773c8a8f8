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
    public static Blueprint Of(string text, Rule rule, Problem? data = null)
    {
        if (Presets.Find(text) is { } preset)
        {
            Problem problem = preset.Adapts && data is not null ? data : preset.Problem;
            return new Blueprint(Recipes.For(preset, rule, problem), options => preset.Build(preset.Name, problem, options)).Fed((data ?? problem).Input);
        }

        if (!Notation.IsIntended(text))
            throw Catalog.UnknownPreset.With(text, string.Join(", ", Presets.All.Select(known => known.Name))).ToException();
        var blueprint = new Blueprint(Recipes.Default(rule, data is { IsSequence: true }), options => Notation.Parse(text, options));
        return data is null ? blueprint : blueprint.Fed(data.Input);
    }

    public Blueprint With(Func<NotationOptions, NotationOptions> change) => this with { Recipe = Recipe with { Layers = change(Recipe.Layers) } };

    public Graph Build() => Layout(Recipe.Layers);

    private Blueprint Fed(TensorType input) => With(layers => layers with { InputKind = input.Kind, InputExtent = input.Extent });
}
