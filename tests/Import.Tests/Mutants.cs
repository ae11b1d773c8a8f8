namespace SnnCompiler.Import.Tests;

internal static class Mutants
{
    /// <summary>
    /// Reads seeded mutants of some files. Each must be read or get a diagnostic, and at least one in <paramref name="oneIn"/> must end in
    /// each of the two ways.
    /// </summary>
    public static void Survive(
        IReadOnlyList<byte[]> seeds, Func<byte[], Random, byte[]> mutate, Action<byte[]> read,
        int usualRounds = 100, long mostBytes = 1L << 30, int oneIn = int.MaxValue)
    {
        int rounds = Mutations.Rounds(usualRounds), refused = 0;
        var crashes = new Dictionary<string, string>();
        for (int round = 0; round < rounds; round++)
        {
            byte[] mutant = mutate(seeds[round % seeds.Count], new Random(round));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? fault = Record.Exception(() => read(mutant));
            refused += fault is CompileException ? 1 : 0;
            if (fault is not (null or CompileException))
                crashes.TryAdd(fault.StackTrace ?? "", $"round {round}: {fault}");
            if (GC.GetAllocatedBytesForCurrentThread() - before > mostBytes)
                crashes.TryAdd($"{fault?.Message}", $"round {round} allocates more than {mostBytes} bytes: {fault?.Message}");
        }

        Assert.True(crashes.Count == 0, string.Join("\n", crashes.Values));
        int least = Math.Max(1, rounds / oneIn);
        Assert.InRange(refused, least, rounds - least);
    }
}
