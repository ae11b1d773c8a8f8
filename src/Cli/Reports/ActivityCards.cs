using OxyPlot;
using OxyPlot.Series;

namespace SnnCompiler.Cli;

/// <summary>Pictures of what a layer does with one sample.</summary>
internal static class ActivityCards
{
    private const int MostNeurons = 64, MostSteps = 100;

    private static readonly Ruler Time = new("Time (steps)", IsWhole: true);

    public static Html Raster(Charts charts, LayerTrace layer)
    {
        int[] neurons = [.. SampleTrace.Spread(layer.Neurons, MostNeurons)];
        int steps = Math.Min(layer.Steps, MostSteps);
        double half = (double)layer.Neurons / neurons.Length * 0.4;
        IEnumerable<RectangleBarItem> spikes =
            from step in Enumerable.Range(0, steps)
            from neuron in neurons
            where layer.Fires(step, neuron)
            select new RectangleBarItem(step + 0.7, neuron - half, step + 1.3, neuron + half);
        (DataPoint, DataPoint) corners = (new(0.7, -half), new(steps + 0.3, layer.Neurons - 1 + half));
        return Page.Card(
            $"Spikes of {layer.Name}",
            charts.Boxes(Time, new Ruler("Neuron (index)", IsWhole: true), corners, spikes),
            $"{neurons.Length} of {Page.Amount(layer.Neurons)} neurons over {steps} of {layer.Steps} steps. "
                + $"The whole layer spikes at {Page.Percent(layer.Spikes.Average())} of its chances.");
    }

    public static Html Membrane(Charts charts, LayerTrace layer, string unit)
    {
        // A neuron that fires now and then shows both the climb and the reset.
        int wanted = Math.Max(1, layer.Steps / 8);
        int neuron = SampleTrace.Spread(layer.Neurons, 4096).MinBy(candidate => Math.Abs(layer.SpikesOf(candidate) - wanted));
        IEnumerable<int> steps = Enumerable.Range(0, Math.Min(layer.Steps, MostSteps));
        (double, double)[] Series(float[] values) => [.. steps.Select(step => (step + 1.0, (double)values[layer.PlaceOf(step, neuron)]))];

        (double, double)[] potentials = Series(layer.Potentials);
        Html chart = charts.Lines(
            Time, new Ruler($"Potential ({unit})"), new("potential", potentials), new("threshold", Series(layer.Thresholds)),
            new("spike", potentials.Where((_, step) => layer.Fires(step, neuron)), IsDots: true));
        return Page.Card($"Membrane of neuron {neuron} in {layer.Name}", chart, "The potential is shown before any reset.");
    }
}
