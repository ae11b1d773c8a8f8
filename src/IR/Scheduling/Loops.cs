namespace SnnCompiler.IR;

/// <summary>The elements that a fused kernel walks over: those of a shape, once or for each sample.</summary>
internal sealed record Loop(Shape Shape, bool IsShared);

/// <summary>The parts of a fused kernel's work on one element, in order.</summary>
internal enum LoopStage
{
    /// <summary>What does not depend on the step.</summary>
    Before,
    ForwardSweep,
    ReverseSweep,

    /// <summary>What follows from a sum over the steps.</summary>
    After,

    /// <summary>Sums over all elements, which nothing in the same kernel can read.</summary>
    Done,
}

/// <summary>What fusion and the back ends agree on about elementwise kernels.</summary>
internal static class Loops
{
    /// <summary>The loop that a node can be a part of, or null if it needs a kernel of its own.</summary>
    public static Loop? LoopOf(this Graph graph, Node node)
    {
        bool isElementwise = node.Op switch
        {
            Op.Map or Op.Add or Op.Scan or Op.Repeat or Op.SumTime or Op.SumChannels or Op.Pacemaker or Op.Delay or Op.Advance => true,
            Op.PoolGrad(var pool) => Tiles(pool.Window) && (pool is Op.AvgPool || graph[node.Operands[1]].Type.Kind == Kind.Spikes),
            _ => false,
        };
        TensorType type = node.Op is Op.SumChannels ? graph[node.Operands[0]].Type : node.Type;
        return isElementwise ? new Loop(type.Shape, type.Extent == Extent.Shared) : null;
    }

    /// <summary>The stage that computes a node whose operands are ready by <paramref name="ready"/>, or null if that is too late.</summary>
    public static LoopStage? StageOf(this Node node, LoopStage ready) => node.Op switch
    {
        _ when ready == LoopStage.Done => null,
        Op.SumChannels => LoopStage.Done,
        Op.Delay or Op.Advance when ready != LoopStage.Before => null,
        _ when ready == LoopStage.After && node.Type.Extent == Extent.Varying => null,
        Op.SumTime => LoopStage.After,
        Op.Scan scan => ready == LoopStage.ReverseSweep ? null : scan.Reverse.IsEmpty ? LoopStage.ForwardSweep : LoopStage.ReverseSweep,
        _ => node.Type.Extent == Extent.Varying && ready == LoopStage.Before ? LoopStage.ForwardSweep : ready,
    };

    /// <summary>Whether a value must be in memory, because something reads it outside its kernel or at another step.</summary>
    public static bool IsStored(this Graph graph, Node node) =>
        graph.LoopOf(node) is null || graph.Roots.Contains(node.Name)
        || graph.UsersOf(node.Name).Any(user => user.Kernel != node.Kernel || user.CrossesSteps());

    // Each input then belongs to at most one window.
    private static bool Tiles(Window window) => new[] { window.Y, window.X }.All(axis => axis == new WindowAxis(axis.Size, axis.Size));
}
