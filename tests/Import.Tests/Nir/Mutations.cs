namespace SnnCompiler.Import.Tests;

internal static class Mutations
{
    /// <summary>Reads seeded mutants of some files. Each must be read or get a diagnostic, and some must get one.</summary>
    public static void Survive(IReadOnlyList<byte[]> seeds, Func<byte[], Random, byte[]> mutate, Action<byte[]> read,
        long mostBytes = 1L << 30)
    {
        int rounds = int.TryParse(Environment.GetEnvironmentVariable("SNNC_FUZZ_ROUNDS"), out int wanted) ? wanted : 100, refused = 0;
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
        Assert.InRange(refused, 1, rounds - 1);
    }
}
