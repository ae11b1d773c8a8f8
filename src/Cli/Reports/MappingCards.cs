using System.Text.Json;
using OxyPlot;
using OxyPlot.Series;
using SnnCompiler.Backends.AnpI;
using SnnCompiler.Passes;

namespace SnnCompiler.Cli;

/// <summary>What a mapping puts on the chip.</summary>
internal static class MappingCards
{
    private const int Bins = 64;

    public static Html Layers(Mapping mapping) => Page.Card(
        "Layers",
        Page.Grid(
            ["Layer", "Inputs", "Bias neurons", "Auxiliary weight", "Neurons", "Threshold", "Leak factor", "Units in 1"],
            mapping.Layers.Select(layer => new[]
            {
                layer.Name, Page.Amount(layer.Inputs), Page.Amount(layer.BiasNeurons), AuxiliaryWeight(layer), Page.Amount(layer.Neurons),
                layer.Threshold is int threshold ? Page.Amount(threshold) : "readout", Page.Amount(layer.Leak), Page.Amount(layer.Scale),
            })),
        Feeding(mapping.Input),
        isWide: true);

    public static Html Slots(Mapping mapping)
    {
        ChipLimits chip = mapping.Chip.Limits;
        static Bar Use(string label, double limit, params int[] parts) =>
            new(label, $"{Page.Amount(parts.Sum())} of {Page.Amount(limit)}", [.. parts.Select(part => part / limit)]);

        IEnumerable<Bar> bars = mapping.Layers
            .Select((layer, i) => Use(
                i == 0 ? "Input slots" : $"Neurons of layer {i}", chip.Slots(i), layer.Inputs, layer.BiasNeurons, layer.AuxiliaryNeurons))
            .Append(Use($"Neurons of layer {mapping.Layers.Count}", chip.Slots(mapping.Layers.Count), mapping.Layers[^1].Neurons));
        Html legend = Page.Legend(["network", "bias neurons", "auxiliary neuron"]);
        return Page.Card("Slots used against the limits", Html.Of($"{Page.Bars(bars)}{legend}"), isWide: true);
    }

    public static Html Weights(Charts charts, Mapping mapping, int index)
    {
        (MappedLayer layer, LayerLimits limits) = (mapping.Layers[index], mapping.Chip.Limits.Layers[index]);
        int half = limits.LargestWeight + 1, width = Math.Max(1, 2 * half / Bins);
        KeyValuePair<int, int>[] bins = [.. layer.Weights.CountBy(weight => (weight + half) / width)];
        double Share(int count) => 100.0 * count / layer.Weights.Length;
        Html chart = charts.Boxes(
            new Ruler("Weight (chip units)", IsWhole: true), new Ruler("Weights (%)", FromZero: true),
            (new DataPoint(-half, 0), new DataPoint(half, Share(bins.Max(bin => bin.Value)))),
            bins.Select(bin => new RectangleBarItem((bin.Key * width) - half, 0, ((bin.Key + 0.9) * width) - half, Share(bin.Value))));
        int atLimit = layer.Weights.Count(weight => weight == -half || weight == half - 1);
        return Page.Card(
            $"Weights of {layer.Name}", chart,
            $"{Page.Amount(layer.Weights.Length)} weights of {limits.WeightBits} bits. Quantisation clipped {Page.Amount(layer.Clipped)}, "
                + $"and {Page.Amount(atLimit)} now lie at a limit.");
    }

    public static Html Description(ChipDescription chip)
    {
        static string Point(OperatingPoint point) => $"{Page.Amount(point.PicojoulesPerSop)} pJ at {Page.Amount(point.Volts)} V";
        string[] Row(ChipField field) =>
            [$"{field.Name.Replace('_', ' ')}: {Value(field)}", field.IsPublished ? "published" : "assumed", field.Meaning];
        string Value(ChipField field) => field.Value.ValueKind switch
        {
            JsonValueKind.Array when field.Value[0].ValueKind == JsonValueKind.Object =>
                string.Join(", ", chip.OperatingPoints.Select(Point)),
            JsonValueKind.Array => string.Join(", ", field.Value.EnumerateArray()),
            _ => field.Value.GetRawText().Trim('"'),
        };

        return Page.Card(
            $"The description of {chip.Name}",
            Page.Grid(["Field", "Source", "Meaning"], chip.Fields.Select(Row), prose: true),
            isWide: true);
    }

    private static string Feeding(InputCoding input)
    {
        string pooling = input.Pool > 1 ? $"averages squares of {input.Pool} pixels a side and " : "";
        return input.IsDirect ? "The input is spikes already." : $"The host {pooling}turns the input into spikes by accumulate-and-fire.";
    }

    private static string AuxiliaryWeight(MappedLayer layer) => layer.Weights[(layer.PlasticSlots * layer.Neurons)..] is { Length: > 0 } row
        ? string.Join(" to ", new[] { row.Min(), row.Max() }.Distinct().Select(weight => Page.Amount(weight)))
        : "none";
}
