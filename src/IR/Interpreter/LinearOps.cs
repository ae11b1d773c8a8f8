namespace SnnCompiler.IR;

/// <summary>Dense layers and convolutions, and their adjoints, as one walk over the synapses.</summary>
internal static class LinearOps
{
    /// <summary>The synapses from one input to <paramref name="count"/> outputs, which lie evenly spaced, as do their weights.</summary>
    private delegate void Fan(int input, Run outputs, Run weights, int count);

    public static void Forward(Op.Linear op, Frame x, Frame weight, Frame? bias, Frame result)
    {
        double[] sums = new double[result.Shape.Size];
        Walk(op, x, weight.Shape, result.Shape, skipZeros: true, (input, outputs, weights, count) =>
        {
            for (int k = 0; k < count; k++)
                sums[outputs[k]] += (double)x[input] * weight[weights[k]];
        });
        for (int i = 0; i < sums.Length; i++)
            result[i] = (float)(sums[i] + (bias?[i / result.Shape.Positions] ?? 0));
    }

    public static void InputGrad(Op.InputGrad op, Frame d, Frame weight, Frame x, Frame result) =>
        Walk(op.Of, x, weight.Shape, d.Shape, op.AtEvents, (input, outputs, weights, count) =>
        {
            double sum = 0;
            for (int k = 0; k < count; k++)
                sum += (double)d[outputs[k]] * weight[weights[k]];
            result[input] += (float)sum;
        });

    public static void WeightGrad(Op.Linear op, Frame d, Frame x, Frame result) =>
        Walk(op, x, result.Shape, d.Shape, skipZeros: true, (input, outputs, weights, count) =>
        {
            for (int k = 0; k < count; k++)
                result[weights[k]] += d[outputs[k]] * x[input];
        });

    private static void Walk(Op.Linear op, Frame x, Shape weight, Shape result, bool skipZeros, Fan visit)
    {
        if (op is not Op.Conv(var window, var groups))
        {
            for (int input = 0; input < x.Shape.Size; input++)
            {
                if (!skipZeros || x[input] != 0)
                    visit(input, new Run(0, 1), new Run(input, x.Shape.Size), result.Size);
            }

            return;
        }

        int inputsInGroup = weight[1], outputsInGroup = weight[0] / groups;
        foreach ((int output, int tap, int position) in PoolOps.Taps(window, x.Shape, result))
        {
            for (int channel = 0; channel < x.Shape.Channels; channel++)
            {
                int input = (channel * x.Shape.Positions) + position, first = channel / inputsInGroup * outputsInGroup;
                if (!skipZeros || x[input] != 0)
                {
                    var outputs = new Run((first * result.Positions) + output, result.Positions);
                    var weights = new Run((first * weight.Positions) + (channel % inputsInGroup * window.Taps) + tap, weight.Positions);
                    visit(input, outputs, weights, outputsInGroup);
                }
            }
        }
    }

    private readonly record struct Run(int First, int Stride)
    {
        public int this[int k] => First + (k * Stride);
    }
}
