using System.Globalization;

namespace SnnCompiler.Data;

/// <summary>The text "name:key=value,key=value". It records the settings that an encoder asks for, and refuses any others.</summary>
internal sealed class EncoderSpec
{
    private readonly string text;
    private readonly Dictionary<string, string> given = [];
    private readonly List<(string Key, string Value)> used = [];

    public EncoderSpec(string text)
    {
        this.text = text;
        string[] parts = text.ToLowerInvariant().Split(':', 2, StringSplitOptions.TrimEntries);
        Name = parts[0];
        foreach (string setting in parts.Skip(1).SelectMany(rest => rest.Split(',', StringSplitOptions.RemoveEmptyEntries)))
        {
            if (setting.Split('=', StringSplitOptions.TrimEntries) is not [string key, string value] || !given.TryAdd(key, value))
                throw Fault($"has the malformed or repeated setting {DataException.Quote(setting)}. Write it like levels:count=8,high=32");
        }
    }

    public string Name { get; }

    public float Positive(string key, float fallback)
    {
        float value = fallback;
        bool isNumber = !given.TryGetValue(key, out string? number)
            || float.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        if (!isNumber || !float.IsNormal(value) || value < 0)
            throw Fault($"needs a number above 0 for {key}. Correct it");
        return Use(key, value);
    }

    public int Whole(string key, int fallback, int least, int most)
    {
        int value = fallback;
        bool isNumber = !given.TryGetValue(key, out string? number) || int.TryParse(number, CultureInfo.InvariantCulture, out value);
        if (!isNumber || value < least || value > most)
            throw Fault($"needs a whole number from {least} to {most} for {key}. Correct it");
        return Use(key, value);
    }

    /// <summary>One of <paramref name="choices"/>, of which the first is the default.</summary>
    public string Choice(string key, params string[] choices) =>
        given.GetValueOrDefault(key, choices[0]) is var value && choices.Contains(value)
            ? Use(key, value)
            : throw Fault($"needs {string.Join(" or ", choices)} for {key}. Correct it");

    /// <summary>The full text, once the encoder has asked for all of its settings.</summary>
    public string Finish()
    {
        string[] keys = [.. used.Select(setting => setting.Key)];
        if (given.Keys.Except(keys).FirstOrDefault() is { } unknown)
            throw Fault($"has no setting {DataException.Quote(unknown)}. Choose from {string.Join(", ", keys)}");
        return $"{Name}:{string.Join(',', used.Select(setting => $"{setting.Key}={setting.Value}"))}";
    }

    public DataException Fault(FormattableString problem) =>
        new(DataFault.BadSetting, null, $"the encoder {DataException.Quote(text)} {FormattableString.Invariant(problem)}.");

    private T Use<T>(string key, T value)
    {
        used.Add((key, FormattableString.Invariant($"{value}")));
        return value;
    }
}
