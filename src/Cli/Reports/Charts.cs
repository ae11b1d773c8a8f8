using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SnnCompiler.Cli;

/// <summary>A named line. One that <paramref name="IsDots"/> only marks its points.</summary>
internal sealed record Curve(string Name, IEnumerable<(double X, double Y)> Points, bool IsDots = false);

/// <summary>An axis' title, which states its unit. <paramref name="IsWhole"/> keeps ticks off fractions.</summary>
internal sealed record Ruler(string Title, bool IsWhole = false, bool FromZero = false);

/// <summary>Draws a page's charts as inline SVG. Legends are HTML, so no text of the user's passes through the plotting library.</summary>
internal sealed partial class Charts
{
    private const int Width = 440, Height = 250, MostMarkers = 40;

    private int drawn;

    public Html Lines(Ruler x, Ruler y, params IReadOnlyList<Curve> curves)
    {
        static DataPoint[] PointsOf(Curve curve) =>
            [.. curve.Points.Where(point => double.IsFinite(point.Y)).Select(point => new DataPoint(point.X, point.Y))];
        DataPoint[][] lines = [.. curves.Select(PointsOf)];
        PlotModel plot = Plot(x, y, [.. lines.SelectMany(line => line)]);
        foreach ((int i, DataPoint[] line) in lines.Index())
        {
            var series = new LineSeries
            {
                Color = OxyColor.Parse(Page.Colour(i)),
                LineStyle = curves[i].IsDots ? LineStyle.None : LineStyle.Solid,
                StrokeThickness = 1.8,
                MarkerType = curves[i].IsDots || line.Length <= MostMarkers ? MarkerType.Circle : MarkerType.None,
                MarkerSize = curves[i].IsDots ? 4.5 : 2.2,
                MarkerFill = OxyColor.Parse(Page.Colour(i)),
            };
            series.Points.AddRange(line);
            plot.Series.Add(series);
        }

        return Html.Of($"{Draw(plot)}{(curves.Count > 1 ? Page.Legend(curves.Select(curve => curve.Name)) : Html.Empty)}");
    }

    /// <summary>Rectangles within the bounds of <paramref name="corners"/>: the bars of a histogram, or the spikes of a raster.</summary>
    public Html Boxes(Ruler x, Ruler y, (DataPoint Low, DataPoint High) corners, IEnumerable<RectangleBarItem> boxes)
    {
        PlotModel plot = Plot(x, y, [corners.Low, corners.High]);
        var series = new RectangleBarSeries { FillColor = OxyColor.Parse(Page.Colour(0)), StrokeThickness = 0, LabelFormatString = null };
        foreach (RectangleBarItem box in boxes)
            series.Items.Add(box);
        plot.Series.Add(series);
        return Draw(plot);
    }

    private static PlotModel Plot(Ruler x, Ruler y, DataPoint[] points) => new()
    {
        Culture = System.Globalization.CultureInfo.InvariantCulture,
        DefaultFont = "Helvetica, Arial, sans-serif",
        DefaultFontSize = 13,
        TextColor = OxyColor.Parse("#566173"),
        PlotAreaBorderColor = OxyColor.Parse("#c5ccd8"),
        Padding = new OxyThickness(6, 10, 20, 6),
        Axes =
        {
            AxisOf(x, AxisPosition.Bottom, [.. points.Select(point => point.X)]),
            AxisOf(y, AxisPosition.Left, [.. points.Select(point => point.Y)]),
        },
    };

    private static LinearAxis AxisOf(Ruler ruler, AxisPosition position, double[] values)
    {
        (double low, double high) = (ruler.FromZero ? 0 : values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
        double margin = high > low ? (high - low) * 0.04 : ruler.IsWhole ? 0.5 : Math.Max(Math.Abs(high) * 0.1, 0.01);
        return new LinearAxis
        {
            Position = position,
            Title = ruler.Title,
            Minimum = ruler.FromZero ? 0 : low - margin,
            Maximum = high + margin,
            MinimumMajorStep = ruler.IsWhole ? 1 : 0,
            IntervalLength = position == AxisPosition.Left ? 36 : 64,
            MinorTickSize = 0,
            AxisTitleDistance = position == AxisPosition.Left ? 16 : 8,
            StringFormat = "#,0.######",
            TicklineColor = OxyColor.Parse("#c5ccd8"),
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#edf0f5"),
        };
    }

    [GeneratedRegex("^.*?<svg[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Opening();

    [GeneratedRegex(@"\s*\n\s*")]
    private static partial Regex Indentation();

    // Every chart numbers its clip paths from 1, but ids must differ within a page. A view box lets the chart shrink.
    private Html Draw(PlotModel plot)
    {
        var exporter = new SvgExporter { Width = Width, Height = Height, IsDocument = false, UseVerticalTextAlignmentWorkaround = true };
        string svg = Indentation().Replace(Opening().Replace(exporter.ExportToString(plot), ""), "")
            .Replace("\"clipPath", $"\"chart{++drawn}clip", StringComparison.Ordinal)
            .Replace("#clipPath", $"#chart{drawn}clip", StringComparison.Ordinal);
        string label = $"{plot.Axes[1].Title} against {plot.Axes[0].Title}";
        return Html.Of($"<svg viewBox=\"0 0 {Width} {Height}\" role=\"img\" aria-label=\"{label}\">{Html.Trusted(svg)}\n");
    }
}
