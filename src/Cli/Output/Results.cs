using System.Collections;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SnnCompiler.Cli;

/// <summary>
/// What a command found, under the keys of its JSON. A value is text, a number, a truth value, a list of values, or more results.
/// </summary>
internal sealed class Results : IEnumerable<KeyValuePair<string, object>>
{
    private readonly OrderedDictionary<string, object> fields = [];
    private string? text;

    /// <summary>One field for each of some named numbers.</summary>
    public static Results Of(IEnumerable<(string Key, double Value)> numbers)
    {
        var results = new Results();
        foreach ((string key, double value) in numbers)
            results.Add(key, value);
        return results;
    }

    /// <summary>Gives people this text in place of the table of fields.</summary>
    public Results Showing(string shown)
    {
        text = shown;
        return this;
    }

    /// <summary>Adds or replaces a field. A null value is left out.</summary>
    public void Add(string key, object? value)
    {
        if (value is not null)
            fields[key] = value;
    }

    public void Add(IEnumerable<KeyValuePair<string, object>> others)
    {
        foreach ((string key, object value) in others)
            Add(key, value);
    }

    public string ToJson()
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            Write(json, this);
        return $"{Encoding.UTF8.GetString(bytes.ToArray())}\n";
    }

    /// <summary>A table of the fields that fit on a line.</summary>
    public override string ToString() => text ?? TextTable.Of(fields
        .Where(field => field.Value is string or not IEnumerable)
        .Select(field => new[] { field.Key.Replace('_', ' '), Format(field.Key, field.Value) }));

    public IEnumerator<KeyValuePair<string, object>> GetEnumerator() => fields.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static string Format(string key, object value) => value switch
    {
        bool truth => truth ? "yes" : "no",
        double or float when key.EndsWith("accuracy", StringComparison.Ordinal) => ((IFormattable)value)
            .ToString("0.00%", CultureInfo.InvariantCulture),
        double and >= 1000 or float and >= 1000 or int or long => ((IFormattable)value).ToString("N0", CultureInfo.InvariantCulture),
        IFormattable number => number.ToString("G4", CultureInfo.InvariantCulture),
        _ => $"{value}",
    };

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or double and (double.NaN or double.PositiveInfinity or double.NegativeInfinity):
            case float number when !float.IsFinite(number):
                json.WriteNullValue();
                break;
            case bool truth:
                json.WriteBooleanValue(truth);
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case IEnumerable<KeyValuePair<string, object>> entries:
                json.WriteStartObject();
                foreach ((string key, object entry) in entries)
                {
                    json.WritePropertyName(key);
                    Write(json, entry);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                    Write(json, item);
                json.WriteEndArray();
                break;
            default:
                json.WriteNumberValue(Convert.ToDouble(value, CultureInfo.InvariantCulture));
                break;
        }
    }
}
