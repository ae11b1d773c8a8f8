namespace SnnCompiler.Backends.Cpu;

/// <summary>The widest integer that a position's spikes fill a whole number of.</summary>
internal sealed record BitUnit(string Type, int PerPixel)
{
    public static BitUnit For(Layout layout) =>
        layout.Pitch % 64 == 0 ? new("ulong", layout.Pitch / 64)
        : layout.Pitch % 32 == 0 ? new("uint", layout.Pitch / 32)
        : new("ushort", layout.Pitch / 16);
}
