namespace SnnCompiler.IR;

/// <summary>Spells the members of an enum in lower case, with a separator between their words.</summary>
internal static class Keywords
{
    public static string Of<T>(T value, char separator = '_')
        where T : struct, Enum =>
        string.Concat(value.ToString().Select((c, i) => $"{(i > 0 && char.IsUpper(c) ? separator : "")}{char.ToLowerInvariant(c)}"));

    public static IEnumerable<T> Values<T>()
        where T : struct, Enum => Enum.GetValues(typeof(T)).Cast<T>();

    public static T? Parse<T>(string word, char separator = '_')
        where T : struct, Enum => Values<T>().Where(value => Of(value, separator) == word).Cast<T?>().FirstOrDefault();
}
