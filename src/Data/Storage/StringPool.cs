namespace SnnCompiler.Data;

/// <summary>Gives one string for equal texts, so that a label costs a reference and no more.</summary>
internal sealed class StringPool
{
    private readonly HashSet<string> strings = new(StringComparer.Ordinal);

    public string Get(ReadOnlySpan<char> text)
    {
        if (!strings.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out string? known))
            strings.Add(known = text.ToString());
        return known;
    }
}
