namespace SnnCompiler.Examples.Digits;

/// <summary>An ordinary ReLU network, such as users bring from other frameworks. It takes pixels from -1 to 1.</summary>
internal sealed class Perceptron(int inputs, int hidden, int classes, Random random)
{
    public Layer Hidden { get; } = new(inputs, hidden, random);

    public Layer Output { get; } = new(hidden, classes, random);

    public int Predict(Digit digit) => Output.Forward(Relu(Hidden.Forward(Signed(digit)))).Index().MaxBy(score => score.Item).Index;

    /// <summary>Gradient descent on the cross-entropy of one digit at a time, at a falling rate.</summary>
    public void Train(Digit[] digits, int epochs, Random order)
    {
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            float rate = 0.01f * (epochs - epoch) / epochs;
            foreach (Digit digit in order.GetItems(digits, digits.Length))
            {
                float[] x = Signed(digit), h = Relu(Hidden.Forward(x)), scores = Output.Forward(h);
                float[] error =
                    [.. scores.Select((score, k) => (1 / scores.Sum(other => MathF.Exp(other - score))) - (k == digit.Label ? 1 : 0))];
                Hidden.Learn(x, [.. Output.Learn(h, error, rate).Zip(h, (gradient, value) => value > 0 ? gradient : 0)], rate);
            }
        }
    }

    private static float[] Signed(Digit digit) => [.. digit.Pixels.Select(pixel => (pixel / 127.5f) - 1)];

    private static float[] Relu(float[] values) => [.. values.Select(value => Math.Max(value, 0))];
}

internal sealed class Layer(int inputs, int outputs, Random random)
{
    /// <summary>One row for each output.</summary>
    public float[][] Weights { get; } =
        [.. Enumerable.Range(0, outputs)
            .Select(_ => Enumerable.Range(0, inputs).Select(_ => ((2 * random.NextSingle()) - 1) / MathF.Sqrt(inputs)).ToArray())];

    public float[] Bias { get; } = new float[outputs];

    public float[] Forward(float[] x) => [.. Weights.Zip(Bias, (row, bias) => bias + row.Zip(x, (weight, value) => weight * value).Sum())];

    /// <summary>Takes one step against the gradient of the outputs, and returns that of the inputs.</summary>
    public float[] Learn(float[] x, float[] gradient, float rate)
    {
        float[] back = new float[inputs];
        for (int output = 0; output < Bias.Length; output++)
        {
            Bias[output] -= rate * gradient[output];
            for (int input = 0; input < inputs; input++)
            {
                back[input] += Weights[output][input] * gradient[output];
                Weights[output][input] -= rate * gradient[output] * x[input];
            }
        }

        return back;
    }
}
