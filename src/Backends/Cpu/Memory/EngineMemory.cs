using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The memory that all programs share: parameters, planned buffers and zeros. Each grows to the largest use of it.</summary>
internal sealed class EngineMemory(Programs programs, EngineSource source)
{
    private readonly List<string> parameters = [.. programs.Source.Parameters.Select(parameter => parameter.Name)];
    private readonly Dictionary<string, (string Field, long Size)> pools = [];

    public int IndexOf(string parameter) => parameters.IndexOf(parameter);

    public string Parameter(string name) => source.Constant("Cursor<float>", $"parameter {name}", $"ValuesOf({IndexOf(name)})");

    public string Gradient(string name) => source.Constant("Cursor<float>", $"gradient {name}", $"GradientOf({IndexOf(name)})");

    public string Buffer(int number, long floatsPerSample) =>
        Pool($"buffer {number}", floatsPerSample, size => $"Allocate<float>({size}L * capacity)");

    /// <summary>Room to write spikes out as numbers, for the length of one kernel.</summary>
    public string Expanded(long floatsPerSample) =>
        Pool("expanded spikes", floatsPerSample, size => $"Allocate<float>({size}L * capacity, fillsUp: false)");

    public string Zeros(int count) => Pool("all zeros", count, size => $"Allocate<float>({size})");

    private string Pool(string name, long size, Func<long, string> allocate)
    {
        pools[name] = pools.TryGetValue(name, out (string Field, long Size) pool)
            ? (pool.Field, Math.Max(pool.Size, size))
            : (source.Field("Cursor<float>", name, () => allocate(pools[name].Size)), size);
        return pools[name].Field;
    }
}
