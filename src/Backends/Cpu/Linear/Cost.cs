namespace SnnCompiler.Backends.Cpu;

/// <summary>What a dense kernel spends on a vector of weights, or an event kernel on an event.</summary>
/// <param name="Operations">Additions or multiply-adds for each weight and frame.</param>
/// <param name="EachFrame">Cycles for each frame.</param>
/// <param name="Once">Cycles for a batch, whatever its size.</param>
internal sealed record Cost(double Operations, double EachFrame, double Once = 0)
{
    public static Cost Nothing { get; } = new(0, 0);

    /// <summary>A matrix product reuses its weights from registers.</summary>
    public static Cost OfProduct { get; } = new(1, 0.6);

    public static Cost operator +(Cost a, Cost b) => new(a.Operations + b.Operations, a.EachFrame + b.EachFrame, a.Once + b.Once);
}
