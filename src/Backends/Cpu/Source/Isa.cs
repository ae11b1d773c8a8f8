namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A set of kernels, which name their vector type <c>V</c> directly: wrappers would use up the JIT's budget for inlining. Tiles are
/// laid out in units of <paramref name="Unit"/> floats; a narrower vector passes over each unit several times.
/// </summary>
internal sealed record Isa(string Name, string Simd, string Lanes, int Unit, int Registers, string SquareRoot)
{
    public static Isa Avx512 { get; } = new("Avx512", "System.Runtime.Intrinsics.Vector512", "WideLanes", 16, 32, "Sqrt")
    {
        NearBytes = 42 << 10,
        FarBytes = 576 << 10,
    };

    /// <summary>AVX2, the 128-bit vectors of SSE and Arm, or scalar code where there are none.</summary>
    public static Isa Portable { get; } = new("Portable", "System.Numerics.Vector", "PortableLanes", 8, 16, "SquareRoot")
    {
        NearBytes = 28 << 10,
        FarBytes = 288 << 10,
    };

    /// <summary>What a kernel may keep in the first-level cache of the processors that usually run this set.</summary>
    public required int NearBytes { get; init; }

    /// <summary>The same for the second-level cache, of which the data that streams through takes the rest.</summary>
    public required int FarBytes { get; init; }

    public bool HasFixedWidth => this == Avx512;

    /// <summary>Whether comparisons give mask registers, with which a selection is one instruction and not three.</summary>
    public bool HasMasks => this == Avx512;

    /// <summary>Runs a tile's code once for each part of a unit, with the offset of that part to add to its places.</summary>
    public void ForEachPart(CodeWriter code, Action<string> tile)
    {
        if (HasFixedWidth)
        {
            tile("");
            return;
        }

        using (code.Block($"for (nint lane = 0; lane < {Unit}; lane += V.Count)"))
            tile(" + lane");
    }
}
