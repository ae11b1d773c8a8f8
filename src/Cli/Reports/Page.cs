using System.Globalization;

namespace SnnCompiler.Cli;

/// <summary>A bar of coloured parts, each a share of its full length.</summary>
internal sealed record Bar(string Label, string Value, params double[] Shares);

/// <summary>The parts that reports are made of. A page has no script and loads nothing, and its policy forbids both.</summary>
internal static class Page
{
    /// <summary>Okabe and Ito's colours, which stay apart for readers with colour blindness.</summary>
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"];

    public static int ColourCount => Colours.Length;

    public static string Colour(int index) => Colours[index % Colours.Length];

    public static string Render(
        string title, string lead, IEnumerable<(string Name, string Value)> figures, params IEnumerable<Html> sections)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("SnnCompiler.Cli.Reports.report.css")!);
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>
            {Html.Trusted(style.ReadToEnd())}</style>
            </head>
            <body>
            <main>
            <h1>{title}</h1>
            <p class="lead">{lead}</p>
            <dl class="figures">{figures.Select(figure => Html.Of($"<div><dt>{figure.Name}</dt><dd>{figure.Value}</dd></div>"))}</dl>
            {sections}</main>
            </body>
            </html>

            """).ToString();
    }

    /// <summary>Null cards are left out, and so is a section without any.</summary>
    public static Html Section(string title, params IEnumerable<Html?> cards)
    {
        Html[] shown = [.. cards.OfType<Html>()];
        return shown.Length == 0 ? Html.Empty : Html.Of($"<h2>{title}</h2>\n<div class=\"cards\">\n{shown}</div>\n");
    }

    public static Html Card(string title, Html content, string? note = null, bool isWide = false)
    {
        Html footer = note is null ? Html.Empty : Html.Of($"<p>{note}</p>");
        return Html.Of($"<section class=\"{(isWide ? "card wide" : "card")}\"><h3>{title}</h3>\n{content}{footer}</section>\n");
    }

    /// <summary>The first cell of each row names it. A table of <paramref name="prose"/> wraps, and one of numbers scrolls.</summary>
    public static Html Grid(IEnumerable<string> header, IEnumerable<IReadOnlyList<string>> rows, bool prose = false) => Table(
        prose ? "prose" : "numbers", header, rows.Select(row => (row[0], row.Skip(1).Select(cell => Html.Of($"<td>{cell}</td>")))));

    /// <summary>A table in one of the style sheet's kinds, whose cells are markup.</summary>
    public static Html Table(string kind, IEnumerable<string> header, IEnumerable<(string Name, IEnumerable<Html> Cells)> rows) =>
        Html.Of($"""
            <div class="scroll"><table class="{kind}"><thead><tr>{header.Select(cell => Html.Of($"<th>{cell}</th>"))}</tr></thead><tbody>
            {rows.Select(row => Html.Of($"<tr><th>{row.Name}</th>{row.Cells}</tr>\n"))}</tbody></table></div>
            """);

    public static Html List(IEnumerable<string> items) => Html.Of($"<ul>{items.Select(item => Html.Of($"<li>{item}</li>\n"))}</ul>");

    public static Html Legend(IEnumerable<string> names)
    {
        static Html Entry(string name, int i) => Html.Of($"<span><i style=\"background:{Colour(i)}\"></i>{name}</span>");
        return Html.Of($"<div class=\"legend\">{names.Select(Entry)}</div>");
    }

    public static Html Bars(IEnumerable<Bar> bars) => Html.Join(bars.Select(bar => Html.Of($"""
        <div class="bar"><span>{bar.Label} <b>{bar.Value}</b></span><div class="track">{bar.Shares.Select((share, i) =>
            Html.Of($"<div style=\"width:{share:0.00%};min-width:{(share > 0 ? 2 : 0)}px;background:{Colour(i)}\"></div>"))}</div></div>

        """)));

    public static string Percent(double share) => share.ToString("0.00%", CultureInfo.InvariantCulture);

    /// <summary>Three digits or more, with no exponent.</summary>
    public static string Amount(double value) =>
        value.ToString(Math.Abs(value) switch { >= 100 => "N0", >= 1 => "0.##", _ => "0.####" }, CultureInfo.InvariantCulture);
}
