using SnnCompiler.Backends.AnpI;

namespace SnnCompiler.Cli;

/// <summary>What the simulator counted, as operations and as energy.</summary>
internal static class EnergyCards
{
    private static readonly string[] Phases = ["Forward", "Gradient", "Update"];

    public static Html ByLayer(Mapping mapping, SopCounts counts)
    {
        double total = Math.Max(1, counts.Layers.Sum(layer => layer.Total));
        Html bars = Page.Bars(mapping.Layers.Zip(counts.Layers, (layer, sops) => new Bar(
            layer.Name, $"{Page.Amount(mapping.Chip.Nanojoules(counts.PerSample(sops.Total)))} nJ",
            [.. ByPhase(sops).Select(count => count / total)])));
        return Page.Card(
            $"Energy by layer, to {(Learns(counts) ? "learn from" : "classify")} a sample",
            Html.Of($"{bars}{(Learns(counts) ? Page.Legend(Phases) : Html.Empty)}"),
            $"At {Page.Amount(mapping.Chip.OperatingPoints[0].Volts)} V{(Learns(counts) ? ", as the mean over all epochs" : "")}.");
    }

    public static Html ByVoltage(Mapping mapping, SopCounts inference, SopCounts? learning)
    {
        List<(string Title, SopCounts Counts)> uses = [("Classify (nJ)", inference)];
        if (learning is not null)
            uses.Add(("Learn (nJ)", learning));
        return Page.Card("Energy a sample at each operating point", Page.Grid(
            ["Supply", "Clock (MHz)", "pJ a SOP", .. uses.Select(use => use.Title)],
            mapping.Chip.OperatingPoints.Select(point => (string[])
            [
                $"{Page.Amount(point.Volts)} V", Page.Amount(point.Megahertz), Page.Amount(point.PicojoulesPerSop),
                .. uses.Select(use => Page.Amount(point.Nanojoules(use.Counts.SopsPerSample))),
            ])), isWide: learning is not null);
    }

    public static Html Counted(Mapping mapping, SopCounts counts)
    {
        int phases = Learns(counts) ? Phases.Length : 1;
        string[] Row(string name, Sops sops, string spikes) =>
            [name, spikes, .. ByPhase(sops).Take(phases).Select(count => Page.Amount(counts.PerSample(count)))];

        return Page.Card(
            "Counted SOPs, for each sample",
            Page.Grid(
                ["Layer", "Input spikes", .. Phases.Take(phases)],
                mapping.Layers.Select((layer, i) => Row(layer.Name, counts.Layers[i], Page.Amount(counts.PerSample(counts.Spikes[i]))))
                    .Append(Row("Total", counts.Layers.Aggregate((a, b) => a + b), ""))),
            isWide: true);
    }

    private static bool Learns(SopCounts counts) => counts.Layers.Any(layer => layer.Update > 0);

    private static long[] ByPhase(Sops sops) => [sops.Forward, sops.Gradient, sops.Update];
}
