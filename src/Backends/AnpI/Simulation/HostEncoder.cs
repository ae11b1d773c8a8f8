using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Backends.AnpI;

/// <summary>The host's part: it turns a sample into input spikes, with the same arithmetic as the encoder in the graph.</summary>
internal sealed class HostEncoder(InputCoding coding, int steps)
{
    private readonly Shape raw = coding.Type.Shape, pooled = coding.Pooled;
    private readonly float[] rates = new float[Crossbar.Padded(coding.Pooled.Size)];
    private readonly float[] charges = new float[Crossbar.Padded(coding.Pooled.Size)];

    /// <summary>How the engine is to be fed: as bits only where they go to the chip unchanged.</summary>
    public static InputKind KindOf(InputCoding coding) =>
        coding.IsDirect ? InputKind.Spikes : coding.Type.Extent == Extent.Constant ? InputKind.Static : InputKind.Sequence;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(Batch batch, int sample, SpikeTrain spikes)
    {
        spikes.Clear();
        Array.Clear(charges);
        InputKind kind = KindOf(coding);
        int words = Batch.WordsPerStep(pooled.Size);
        for (int step = 0; step < steps; step++)
        {
            if (kind == InputKind.Sequence || (kind == InputKind.Static && step == 0))
                SetRates(batch.Values(sample).Slice(step * raw.Size, raw.Size));
            for (int word = 0; word < words; word++)
            {
                ulong bits = kind == InputKind.Spikes ? batch.Spikes(sample)[(step * words) + word] : AccumulateAndFire(word * 64);
                spikes.Add(word * 64, bits);
            }

            spikes.EndStep(step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong AccumulateAndFire(int first)
    {
        ulong bits = 0;
        ref float charge = ref charges[first], rate = ref rates[first];
        for (nuint lane = 0; lane < 64; lane += 8)
        {
            Vector256<float> u = Vector256.LoadUnsafe(ref charge, lane) + Vector256.LoadUnsafe(ref rate, lane);
            Vector256<float> fires = Vector256.GreaterThanOrEqual(u, Vector256<float>.One);
            (u - (fires & Vector256<float>.One)).StoreUnsafe(ref charge, lane);
            bits |= (ulong)fires.ExtractMostSignificantBits() << (int)lane;
        }

        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRates(ReadOnlySpan<float> frame)
    {
        if (coding.Pool == 1)
            frame.CopyTo(rates);
        for (int i = 0; coding.Pool > 1 && i < pooled.Size; i++)
            rates[i] = Mean(frame, i / pooled.Positions, i % pooled.Positions / pooled[2], i % pooled[2]);
        for (int i = 0; coding.Range is { } range && i < pooled.Size; i++)
        {
            int channel = range.Low.Length == 1 ? 0 : i / pooled.Positions;
            rates[i] = (rates[i] - range.Low[channel]) / range.Span[channel];
        }
    }

    // A mean that is rounded otherwise than in the graph would move a spike wherever the charge lands exactly on 1.
    private float Mean(ReadOnlySpan<float> frame, int channel, int y, int x)
    {
        float mean = 0, share = 1f / (coding.Pool * coding.Pool);
        for (int row = 0; row < coding.Pool; row++)
        {
            foreach (float value in frame.Slice((((channel * raw[1]) + (y * coding.Pool) + row) * raw[2]) + (x * coding.Pool), coding.Pool))
                mean += value * share;
        }

        return mean;
    }
}
