using System.Globalization;
using System.Text.RegularExpressions;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Dsl;

/// <summary>
/// Reads the paper's notation: in <c>1x28x28-32C5-P2-1024-10</c>, the input's shape, the layers, and the number of classes.
/// </summary>
internal static class Notation
{
    private const int LongestQuote = 80;

    // The forms of a term. Each group captures numbers.
    private const string Dimensions = "([0-9]+)(?:[x×]([0-9]+))*";
    private const string Width = "([0-9]+)";
    private const string Pool = "P([0-9]+)";
    private const string Convolution = "([0-9]+)C([0-9]+)(?:S([0-9]+))?(?:P(?<padding>[0-9]+))?";

    /// <summary>Whether text is meant as the notation, right or wrong, and not as a preset's name.</summary>
    public static bool IsIntended(string text) => text.TrimStart() is { Length: > 0 } start && (Names.IsDigit(start[0]) || start[0] == '-');

    public static Graph Parse(string text, NotationOptions options) => Parse(text, options, text.Trim());

    public static Graph Parse(string text, NotationOptions options, string name)
    {
        Term[] terms = [.. text.Split('-').Select((term, index) => new Term(text, term.Trim(), index))];
        Shape shape = new(terms[0].Numbers(Dimensions)?.SelectMany(group => group) ?? throw terms[0].Fault("is not the input's shape"));
        if (terms.Length == 1)
            throw terms[0].Fault("has no layer after it");

        var layers = new PaperLayers(name, options);
        Node x = layers.Input(shape);
        foreach (Term term in terms.Skip(1).Take(terms.Length - 2))
            x = Hidden(layers, x, term);
        Term last = terms[^1];
        return last.Numbers(Width) is [[int classes]] ? layers.Classify(x, classes) : throw last.Fault("is not a number of classes");
    }

    private static Node Hidden(PaperLayers layers, Node x, Term term)
    {
        if (term.Numbers(Width) is [[int width]])
            return layers.Fire(layers.Dense(x, width));
        if (term.Numbers(Pool) is [[int size]])
            return layers.Pool(Image(x, term), size);
        if (term.Numbers(Convolution) is not [[int channels], [int kernel], var stride, var padding])
            throw term.Fault("is not a convolution (32C5), a pool (P2) or a dense layer (128)");
        Node current = layers.Conv(Image(x, term), channels, kernel, stride is [int step] ? step : 1, padding is [int pad] ? pad : null);
        return layers.Fire(current);
    }

    private static Node Image(Node x, Term term) =>
        x.Shape.Count == 3 ? x : throw term.Fault($"needs channels x height x width, but gets {x.Shape}");

    private static string Shortened(string text)
    {
        string start = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text;
        return string.Concat(start.Select(c => char.IsControl(c) ? ' ' : c));
    }

    private sealed record Term(string Whole, string Text, int Index)
    {
        /// <summary>The numbers that each group of the pattern captures, or null if the term does not have that form.</summary>
        public int[][]? Numbers(string pattern)
        {
            Match match = Regex.Match(Text, $@"\A{pattern}\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
            return match.Success
                ? [.. match.Groups.Cast<Group>().Skip(1).Select(group => group.Captures.Cast<Capture>()
                    .Select(digits => Number(digits.Value, least: group == match.Groups["padding"] ? 0 : 1)).ToArray())]
                : null;
        }

        public CompileException Fault(string reason)
        {
            string fault = Text.Length == 0 ? "is empty" : $"('{Shortened(Text)}') {reason}";
            return Catalog.BadNotation.With(Shortened(Whole), $"term {Index + 1} {fault}").ToException();
        }

        private int Number(string digits, int least) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            && value >= least && value <= Limits.TensorElements
                ? value
                : throw Fault($"has a number outside {least} to {Limits.TensorElements}");
    }
}
