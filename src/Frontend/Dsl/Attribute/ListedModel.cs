using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>
/// A model file as the build step hands it to the generator, which can read only text. The two ship together, so the form has no version.
/// </summary>
/// <param name="Path">The path under which the project lists the file.</param>
/// <param name="Graph">The IR text.</param>
/// <param name="Rule">The rule that trained the model, if that is known.</param>
/// <param name="Weights">The trained model's file in Base64, or nothing if the model has no weights.</param>
/// <param name="IsConverted">Whether the model was converted from a float network, and so is fine-tuned gently.</param>
internal sealed record ListedModel(string Path, string Graph, Rule? Rule = null, string Weights = "", bool IsConverted = false)
{
    public const string Extension = ".spiking-model";

    public static ListedModel? Parse(string text) => text.Split(['\n'], 5) is [var path, var rule, var weights, var converted, var graph]
        ? new ListedModel(path, graph, Enum.TryParse(rule, out Rule known) ? known : null, weights, converted == bool.TrueString)
        : null;

    /// <summary>Whether a name in an attribute is this file's path, or its end.</summary>
    public bool EndsWith(string name) => Rooted(Path).EndsWith(Rooted(name), StringComparison.Ordinal);

    public bool Is(string name) => Rooted(Path) == Rooted(name);

    public override string ToString() => $"{Path}\n{Rule}\n{Weights}\n{IsConverted}\n{Graph}";

    private static string Rooted(string path) => $"/{path.Replace('\\', '/')}".Replace("/./", "/").Replace("//", "/");
}
