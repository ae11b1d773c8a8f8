using System.Text.RegularExpressions;

namespace SnnCompiler.Tests.Support;

/// <summary>The README and the pages of docs.</summary>
public static class Manual
{
    public static IEnumerable<string> Pages =>
        Directory.GetFiles(Repository.Root, "README.md").Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md"))
            .Select(path => Path.GetRelativePath(Repository.Root, path)).Order(StringComparer.Ordinal);

    public static string Text(string page) => File.ReadAllText(Repository.PathOf(page));

    /// <summary>The text of each fenced block in a language.</summary>
    public static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(Text(page), $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
}
