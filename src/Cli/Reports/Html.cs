using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace SnnCompiler.Cli;

/// <summary>Markup, made from an interpolated string whose holes are escaped: a user's text cannot become markup by accident.</summary>
internal sealed class Html
{
    private readonly string markup;

    private Html(string markup) => this.markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Template template) => new(template.ToString());

    /// <summary>Markup that holds no text of the user's.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Join(IEnumerable<Html> parts) => new(string.Concat(parts));

    public override string ToString() => markup;

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder text = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted<T>(T value, string? format = null) => text.Append(value switch
        {
            Html html => html.markup,
            IEnumerable<Html> parts => string.Concat(parts),
            IFormattable number => WebUtility.HtmlEncode(number.ToString(format, CultureInfo.InvariantCulture)),
            _ => WebUtility.HtmlEncode($"{value}"),
        });

        public override string ToString() => text.ToString();
    }
}
