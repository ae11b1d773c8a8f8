using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>What NIR has no field for. Exports keep it in the graph's metadata, so that they come back as they were.</summary>
internal sealed record NirMetadata(double? Dt, int? TimeSteps, Kind InputKind, Extent InputExtent)
{
    /// <summary>The step that snnTorch assumes for every NIR file, in seconds.</summary>
    public const double CommonDt = 1e-4;

    public static NirMetadata Of(NirNode root)
    {
        NirNode fields = root.Groups.GetValueOrDefault("metadata") ?? new NirNode("");
        return new(
            fields.Optional("dt")?.Values[0],
            fields.Ints("time_steps")?[0],
            fields.Text("input_kind") switch { "spikes" => Kind.Spikes, "dense" => Kind.Dense, _ => Kind.Sparse },
            fields.Text("input_extent") == "constant" ? Extent.Constant : Extent.Varying);
    }

    public static double CheckDt(double dt) => dt > 0 && double.IsFinite(dt) ? dt : throw Catalog.BadTimeStep.With(dt).ToException();

    public static Dictionary<string, object> Fields(Graph graph, double dt) => new()
    {
        ["dt"] = dt,
        ["time_steps"] = (long)graph.TimeSteps,
        ["input_kind"] = Keywords.Of(graph.Input.Type.Kind),
        ["input_extent"] = Keywords.Of(graph.Input.Type.Extent),
    };
}
