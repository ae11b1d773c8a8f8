using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>How to go on training a converted network without undoing it.</summary>
internal static class FineTuning
{
    /// <summary>The entry in a model's metadata that marks it as converted, and names its input scaling.</summary>
    public const string Key = "converted_with_scaling";

    /// <summary>The recipe of a network that comes as a graph, and so brings none of its own.</summary>
    public static NetworkRecipe RecipeFor(Graph graph, Rule rule, bool isConverted)
    {
        NetworkRecipe usual = Recipes.Default(rule, isSequence: graph.Input.Type.Extent == Extent.Varying);
        return isConverted ? From(usual) : usual;
    }

    /// <summary>
    /// Only the mean of the output over time stands for the float scores. TET would pull each step's output towards 1, which silences
    /// the network. Weights in units of the threshold are also too small for the usual learning rate.
    /// </summary>
    public static NetworkRecipe From(NetworkRecipe usual) =>
        usual with { Loss = new Loss.CrossEntropy(OnMean: true), LearningRate = 1e-4f, StandardizesInput = false };
}
