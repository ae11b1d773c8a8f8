using System.Text.Json;
using SnnCompiler.IR;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// A value at <paramref name="Path"/> in a user's JSON file. Asking it for what it is not gives the diagnostic <paramref name="Fault"/>.
/// </summary>
internal sealed record JsonValue(JsonElement Element, string Path, string File, DiagnosticKind Fault)
{
    private const int LargestFile = 1 << 24;

    private static readonly JsonDocumentOptions Options =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, AllowDuplicateProperties = false };

    public bool IsNull => Element.ValueKind == JsonValueKind.Null;

    public IEnumerable<string> Keys => Of(JsonValueKind.Object, "an object").EnumerateObject().Select(property => property.Name);

    public JsonValue this[string key] => Find(key) ?? throw Refuse($"has no \"{key}\"");

    public static T Read<T>(string file, DiagnosticKind fault, Func<JsonValue, T> read)
    {
        var info = new FileInfo(file);
        return !info.Exists ? throw fault.With("the file does not exist").In(file).ToException()
            : info.Length > LargestFile ? throw fault.With($"the file is larger than {LargestFile >> 20} MiB").In(file).ToException()
            : Parse(System.IO.File.ReadAllText(file), file, fault, read);
    }

    public static T Parse<T>(string text, string file, DiagnosticKind fault, Func<JsonValue, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Options);
            return read(new JsonValue(document.RootElement, "", file, fault));
        }
        catch (JsonException e)
        {
            var place = new Place(file, (int)(e.LineNumber + 1 ?? 0));
            throw fault.With("the file is not complete JSON with distinct keys").At(place).ToException();
        }
        catch (InvalidOperationException e) when (e.TargetSite?.Module == typeof(JsonDocument).Module)
        {
            throw fault.With("a string holds half of a surrogate pair").In(file).ToException();
        }
    }

    public JsonValue? Find(string key) => Of(JsonValueKind.Object, "an object").TryGetProperty(key, out JsonElement value)
        ? this with { Element = value, Path = Path == "" ? key : $"{Path}.{key}" }
        : null;

    public JsonValue[] Items(int least, int most) =>
        Of(JsonValueKind.Array, "a list").GetArrayLength() is int count && count >= least && count <= most
            ? [.. Element.EnumerateArray().Select((item, i) => this with { Element = item, Path = $"{Path}[{i}]" })]
            : throw Refuse(least == most ? $"must have {least} items" : $"must have from {least} to {most} items");

    public int Whole(int least, int most) =>
        Of(JsonValueKind.Number, "a number").TryGetInt32(out int value) && value >= least && value <= most
            ? value
            : throw Refuse($"must be a whole number from {least} to {most}");

    public double Number() =>
        Of(JsonValueKind.Number, "a number").TryGetDouble(out double value) && Math.Abs(value) < 1e30
            ? value
            : throw Refuse("is too large");

    public double Positive() => Number() is var value and > 1e-30 ? value : throw Refuse("must be more than zero");

    public bool Flag() =>
        Element.ValueKind is JsonValueKind.True or JsonValueKind.False ? Element.GetBoolean() : throw Refuse("must be true or false");

    public string Text() => Of(JsonValueKind.String, "a string").GetString()!;

    public string OneOf(params string[] choices) =>
        choices.Contains(Text()) ? Text() : throw Refuse($"must be {string.Join(" or ", choices.Select(choice => $"\"{choice}\""))}");

    public void CheckVersion(int newest)
    {
        if (Whole(1, int.MaxValue) is var version && version > newest)
            throw Catalog.NewerChipFile.With(version, newest).In(File).ToException();
    }

    public CompileException Refuse(string fault) => Fault.With($"{(Path == "" ? "the file" : Path)} {fault}").In(File).ToException();

    private JsonElement Of(JsonValueKind kind, string name) => Element.ValueKind == kind ? Element : throw Refuse($"must be {name}");
}
