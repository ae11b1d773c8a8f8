using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Makes distinct C# names from any text.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    private const int Longest = 60;

    private readonly HashSet<string> taken = [.. reserved];

    /// <summary>A name for a member. Hints have at least two words, so that no keyword can come of them.</summary>
    public string Member(string hint, bool isMethod = false) =>
        Unique(string.Concat(Words(hint).Select((word, i) => i == 0 && !isMethod ? word : char.ToUpperInvariant(word[0]) + word[1..])));

    /// <summary>A name for a local, with an underscore that keeps it apart from keywords and from the emitter's own locals.</summary>
    public string Local(string hint) => Unique($"_{string.Join("_", Words(hint))}");

    private static string[] Words(string text) =>
        string.Concat(text.Take(Longest).Select(c => c != '_' && (Names.IsLetter(c) || Names.IsDigit(c)) ? c : ' '))
            .Split([' '], StringSplitOptions.RemoveEmptyEntries);

    // Two underscores at the start would be reserved words such as __arglist.
    private string Unique(string stem)
    {
        string name = stem = stem == "_" ? "_value" : stem;
        for (int suffix = 2; !taken.Add(name); suffix++)
            name = $"{stem}_{suffix}";
        return name;
    }
}
