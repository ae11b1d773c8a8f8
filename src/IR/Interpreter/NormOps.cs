namespace SnnCompiler.IR;

/// <summary>Batch norm and weight standardisation.</summary>
internal static class NormOps
{
    public static double[] ChannelSums(Tensor x, Func<double, double> term)
    {
        double[] sums = new double[x.Shape.Channels];
        for (int i = 0; i < x.Values.Length; i++)
            sums[i / x.Shape.Positions % sums.Length] += term(x.Values[i]);
        return sums;
    }

    public static void NormalizeBatch(Op.BatchNorm op, Tensor x, float[] scale, float[] shift, Tensor result)
    {
        double[] sums = ChannelSums(x, value => value), squares = ChannelSums(x, value => value * value);
        int count = x.Values.Length / sums.Length;
        for (int i = 0; i < x.Values.Length; i++)
        {
            int channel = i / x.Shape.Positions % sums.Length;
            double mean = sums[channel] / count, variance = (squares[channel] / count) - (mean * mean);
            result.Values[i] = (float)(((x.Values[i] - mean) / Math.Sqrt(variance + op.Epsilon) * scale[channel]) + shift[channel]);
        }
    }

    public static void NormalizeRunning(Op.BatchNorm op, Frame[] operands, Frame result)
    {
        (Frame x, Frame scale, Frame shift, Frame mean, Frame variance) = (operands[0], operands[1], operands[2], operands[3], operands[4]);
        for (int i = 0; i < x.Shape.Size; i++)
        {
            int channel = i / x.Shape.Positions;
            result[i] = (float)(((x[i] - mean[channel]) / Math.Sqrt(variance[channel] + op.Epsilon) * scale[channel]) + shift[channel]);
        }
    }

    public static void Standardize(Op.Standardize op, Frame weight, Frame gain, Frame offset, Frame result)
    {
        int fanIn = weight.Shape.Positions;
        for (int channel = 0; channel < weight.Shape.Channels; channel++)
        {
            double[] row = [.. Enumerable.Range(channel * fanIn, fanIn).Select(i => (double)weight[i])];
            double mean = row.Average(), deviation = Math.Sqrt(row.Average(w => (w - mean) * (w - mean)) + op.Epsilon);
            for (int k = 0; k < fanIn; k++)
                result[(channel * fanIn) + k] = (float)((gain[channel] * (row[k] - mean) / deviation) + offset[channel]);
        }
    }
}
