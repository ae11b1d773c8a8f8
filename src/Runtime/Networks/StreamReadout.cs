namespace SnnCompiler.Runtime;

/// <summary>Keeps the score of each class over a stream, so that after T steps its class is that of <see cref="Engine.Predict"/>.</summary>
internal sealed class StreamReadout(Engine engine)
{
    private readonly float[] values = new float[engine.Info.TimeSteps * engine.Info.Output.Size];
    private readonly (double Output, double Current)[] totals = new (double, double)[engine.Info.Output.Size];
    private int step;

    public void Reset()
    {
        Array.Clear(totals);
        step = 0;
    }

    /// <summary>Adds the step that the engine has just made, copies its output if there is room, and gives the leading class.</summary>
    public int Advance(Span<float> output)
    {
        NetworkInfo info = engine.Info;
        engine.Read(probe: 0, sample: 0, values);
        values.AsSpan(0, output.Length).CopyTo(output);

        // Earlier spikes are worth more, but only within the steps that the network was made for.
        int worth = info.OutputSpikes ? (11 * info.TimeSteps) - step : 1;
        step = Math.Min(step + 1, info.TimeSteps);
        for (int k = 0; k < totals.Length; k++)
            totals[k].Output += worth * values[k];
        if (info.OutputSpikes)
        {
            engine.Read(probe: 1, sample: 0, values);
            for (int k = 0; k < totals.Length; k++)
                totals[k].Current += values[k];
        }

        int best = 0;
        for (int k = 1; k < totals.Length; k++)
            best = totals[k].CompareTo(totals[best]) > 0 ? k : best;
        return best;
    }
}
