using SnnCompiler.Runtime;

namespace SnnCompiler.Generator.Tests;

/// <summary>Holds the derived backward pass to forward-mode differentiation of the same neuron, without the compiler.</summary>
public class CustomNeuronTests
{
    private const int Steps = Definitions.Steps;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_gradients_of_a_new_neuron_are_those_of_dual_numbers(bool eventDriven)
    {
        using TrainableNetwork net = eventDriven ? new AdaptingByMpdEd(seed: 5) : new AdaptingByStbp(seed: 5);
        var data = Toy.For(net, 3);
        Dictionary<string, float[]> before = WeightsOf(net);

        // The first step of SGD at rate 1 subtracts the gradient itself.
        (net.Optimizer, net.LearningRate, net.WeightDecay) = (Optimizer.Sgd, 1, 0);
        double loss = net.Train(data.Samples, data.Labels);
        Assert.Equal(Loss(data, (name, i) => before[name][i], eventDriven).Value, loss, tolerance: 1e-5);
        foreach ((string parameter, float[] after) in WeightsOf(net))
        {
            double SlopeAt(int k) =>
                Loss(data, (name, i) => new Dual(before[name][i], name == parameter && i == k ? 1 : 0), eventDriven).Slope;
            double[] expected = [.. Enumerable.Range(0, after.Length).Select(SlopeAt)];
            double largest = expected.Max(Math.Abs);
            Assert.True(largest > 1e-3, $"{parameter} gets no gradient");
            IEnumerable<double> actual = before[parameter].Zip(after, (old, updated) => (double)old - updated);
            Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-4 * largest);
        }
    }

    private static Dictionary<string, float[]> WeightsOf(CompiledNetwork net)
    {
        using var file = SafetensorsReader.Buffer(net.Save, "saved");
        return file.Tensors.Keys.ToDictionary(name => name, name => file.Read(name));
    }

    private static Dual Loss(Toy data, Func<string, int, Dual> weight, bool eventDriven)
    {
        Dual total = 0;
        for (int sample = 0; sample < data.Labels.Length; sample++)
        {
            Cell[] first = new Cell[24], second = new Cell[17];
            for (int step = 0; step < Steps; step++)
            {
                Dual[] x = [.. data[sample].Slice(step * 12, 12).ToArray().Select(spike => (Dual)spike)];
                x = [.. Dense("fc1.weight", "fc1.bias", x, first.Length).Select((current, i) => first[i].Step(current, eventDriven))];
                x = [.. Dense("fc2.weight", "fc2.bias", x, second.Length).Select((current, i) => second[i].Step(current, eventDriven))];
                x = Dense("fc3.weight", "fc3.bias", x, 3);
                Dual crossEntropy = Dual.Log(Dual.Sum(x.Select(Dual.Exp))) - x[data.Labels[sample]];
                total += (0.95 * crossEntropy) + (0.05 / 3 * Dual.Sum(x.Select(output => (output - 1) * (output - 1))));
            }
        }

        return 1.0 / (Steps * data.Labels.Length) * total;

        Dual[] Dense(string matrix, string bias, Dual[] x, int outputs) => [.. Enumerable.Range(0, outputs).Select(row =>
            weight(bias, row) + Dual.Sum(x.Select((input, column) => input * weight(matrix, (row * x.Length) + column))))];
    }

    private struct Cell
    {
        private Dual current, u, fatigue;

        public Dual Step(Dual input, bool eventDriven)
        {
            current = (0.5 * current) + input;
            u = (0.8 * u) + current;
            Dual excess = u - (1 + (0.3 * fatigue));
            double fired = excess.Value >= 0 ? 1 : 0, surrogate = Math.Max(0, 1 - Math.Abs(excess.Value)) * (eventDriven ? fired : 1);
            var spike = new Dual(fired, surrogate * excess.Slope);
            (u, fatigue) = (u * (1 - spike), (0.9 * fatigue) + spike);
            return spike;
        }
    }

    private readonly record struct Dual(double Value, double Slope)
    {
        public static implicit operator Dual(double value) => new(value, 0);

        public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slope + b.Slope);

        public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, a.Slope - b.Slope);

        public static Dual operator *(Dual a, Dual b) => new(a.Value * b.Value, (a.Slope * b.Value) + (a.Value * b.Slope));

        public static Dual Exp(Dual x) => new(Math.Exp(x.Value), Math.Exp(x.Value) * x.Slope);

        public static Dual Log(Dual x) => new(Math.Log(x.Value), x.Slope / x.Value);

        public static Dual Sum(IEnumerable<Dual> terms) => terms.Aggregate((a, b) => a + b);
    }
}
