using System.Text.Json;
using SnnCompiler.Passes;

namespace SnnCompiler.Backends.AnpI;

/// <summary>A supply voltage and clock, and what an operation costs there.</summary>
internal sealed record OperatingPoint(double Volts, double Megahertz, double Milliwatts, double PicojoulesPerSop)
{
    public double Nanojoules(double sops) => sops * PicojoulesPerSop / 1000;
}

/// <summary>A field of a chip's description, and whether its makers published it or we assume it.</summary>
internal sealed record ChipField(string Name, JsonElement Value, bool IsPublished, string Meaning);

/// <summary>All that the back end knows of a chip. Energy is given at the first operating point, unless stated otherwise.</summary>
internal sealed record ChipDescription(
    ChipLimits Limits, IReadOnlyList<OperatingPoint> OperatingPoints, bool Learns, IReadOnlyList<ChipField> Fields)
{
    public static ChipDescription AnpI { get; } = ChipFile.BuiltIn();

    public string Name => Limits.Name;

    /// <summary>The description in a file, or ANP-I's.</summary>
    public static ChipDescription Load(string? file) => file is null ? AnpI : ChipFile.Read(file);

    public double Nanojoules(double sops) => OperatingPoints[0].Nanojoules(sops);
}
