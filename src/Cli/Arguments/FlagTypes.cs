using System.CommandLine;
using System.Globalization;
using SnnCompiler.IR;

namespace SnnCompiler.Cli;

// Every flag with a value is an Option<string>: each Option<T> of a value type would be compiled anew at every start of the tool.

/// <summary>A flag whose value is any text but the empty one.</summary>
internal class TextFlag : Option<string>
{
    public TextFlag(string name, string valueName, string description, params string[] aliases)
        : base(name, aliases)
    {
        (HelpName, Description) = (valueName, description);
        Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var text }] && !Accepts(text))
                result.AddError($"{name} takes {Expected}, not '{text}'.");
        });
    }

    protected virtual string Expected => $"a {HelpName}";

    protected virtual bool Accepts(string text) =>
        text.Length > 0 && !text.StartsWith("--", StringComparison.Ordinal) && !text.Contains('\0');
}

internal sealed class IntegerFlag(string name, int least, int most, string description) : TextFlag(name, "N", description)
{
    protected override string Expected => $"a whole number from {least} to {most}";

    public static int? Parse(string? text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value : null;

    protected override bool Accepts(string text) => Parse(text) is int value && value >= least && value <= most;
}

internal sealed class NumberFlag(string name, double least, double most, string description) : TextFlag(name, "X", description)
{
    protected override string Expected => FormattableString.Invariant($"a number from {least} to {most}");

    public static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    protected override bool Accepts(string text) => Parse(text) is double value && value >= least && value <= most;
}

/// <summary>A flag whose value has a form of its own, which <paramref name="examples"/> show.</summary>
internal sealed class FormFlag(string name, string valueName, string description, string examples, Func<string, bool> accepts)
    : TextFlag(name, valueName, $"{description}, such as {examples}.")
{
    protected override string Expected => $"a value such as {examples}";

    protected override bool Accepts(string text) => accepts(text);
}

/// <summary>A flag that takes a member of an enum, spelled as in <c>mpd-ed</c>. Case and hyphens do not matter.</summary>
internal sealed class ChoiceFlag<T>(string name, string description)
    : TextFlag(name, IsShort ? Choices : "NAME", IsShort ? description : $"{description} One of {Choices}.")
    where T : struct, Enum
{
    private static readonly string Choices = string.Join('|', Enum.GetNames<T>().Select(Spell));

    protected override string Expected => $"one of {Choices}";

    // The longest flag sets the width of the help's first column.
    private static bool IsShort => Choices.Length <= 20;

    public T? Parse(string? text) => text is not null && Accepts(text) ? Enum.Parse<T>(text.Replace("-", ""), ignoreCase: true) : null;

    protected override bool Accepts(string text) => Enum.GetNames<T>().Contains(text.Replace("-", ""), StringComparer.OrdinalIgnoreCase);

    private static string Spell(string member) =>
        member == nameof(Runtime.Optimizer.AdamW) ? "adamw" : Keywords.Of(Enum.Parse<T>(member), '-');
}

/// <summary>A flag that is on if it is there. <c>--flag false</c> turns off what a recipe has turned on.</summary>
internal sealed class Switch : Option<bool>
{
    public Switch(string name, string description)
        : base(name) => Description = description;
}
