namespace SnnCompiler.Passes;

/// <summary>Random numbers that are the same on every runtime, so that a pass gives the same graph on every host.</summary>
internal sealed class Noise(ulong seed)
{
    private ulong state = seed;

    public float Next(float low, float high)
    {
        // Knuth's MMIX generator, whose high bits are the good ones.
        state = unchecked((state * 6364136223846793005) + 1442695040888963407);
        return low + ((high - low) * (state >> 40) / (1 << 24));
    }
}
