using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>Reads what the names of files, folders and arrays say about their content.</summary>
internal static partial class Naming
{
    /// <summary>The words of a name in lower case: "trainX", "X_train" and "x-TRAIN" all give "train" and "x".</summary>
    public static string[] Words(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    public static Split SplitOf(string name) => Words(name).Select(SplitOfWord).LastOrDefault(split => split != Split.Whole);

    /// <summary>The split of a file, by the part of its path that lies below <paramref name="root"/>.</summary>
    public static Split SplitOf(string root, string file) =>
        SplitOf(Directory.Exists(root) ? Path.GetRelativePath(root, file) : Path.GetFileName(file));

    private static Split SplitOfWord(string word) => word switch
    {
        "train" or "training" or "trainset" => Split.Train,
        "val" or "valid" or "validation" or "dev" => Split.Validation,
        "test" or "testing" or "testset" or "t10k" => Split.Test,
        _ => Split.Whole,
    };

    [GeneratedRegex(@"(?i:t10k)|\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();
}
