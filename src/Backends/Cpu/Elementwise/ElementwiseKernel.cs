using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A fused kernel: a <see cref="LoopNest"/> around what <see cref="VectorBody"/> does for one vector at all steps.</summary>
internal sealed class ElementwiseKernel
{
    private readonly Dictionary<string, string> partialSums = [];

    public ElementwiseKernel(Program program, IReadOnlyList<Node> nodes)
    {
        (Program, Nodes, Graph) = (program, nodes, program.Graph);
        Node first = nodes[0].Op is Op.SumChannels ? Graph[nodes[0].Operands[0]] : nodes[0];
        (Layout, IsShared) = (program.LayoutOf(first), first.Type.Extent == Extent.Shared);
        Results = [.. nodes.Where(Graph.IsStored)];
        foreach (Node sum in nodes.Where(node => node.Op is Op.SumChannels))
            partialSums[sum.Name] = program.Source.PerWorker("float", program.Hint(sum, "parts"), Layout.Pitch);
        Unpoolings = nodes.Where(node => node.Op is Op.PoolGrad).ToDictionary(node => node.Name, node => new Unpooling(program, node));
    }

    public Program Program { get; }

    public Graph Graph { get; }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>The nodes that go to memory.</summary>
    public IReadOnlyList<Node> Results { get; }

    public Layout Layout { get; }

    public bool IsShared { get; }

    public bool HasScan => Nodes.Any(node => node.Op is Op.Scan);

    public IReadOnlyDictionary<string, Unpooling> Unpoolings { get; }

    /// <summary>The field with each worker's part of a sum over channels.</summary>
    public string PartsOf(Node sum) => partialSums[sum.Name];

    public void Emit()
    {
        IEnumerable<string> parts = Nodes.Select(node => $"{Names.Value(node.Name)} ({OpPrinter.Head(node.Op).Split('(')[0]})");
        string summary = $"In one loop: {string.Join(", ", parts)}.";
        string workers = IsShared && Layout.IsPlain ? "1" : "Crew";
        Program.Main.Line($"Run({Program.Source.Job(Program.Hint(Results[0]), summary, Write)}, {workers});");
        foreach (KeyValuePair<string, string> sum in partialSums)
            Program.Main.Line($"Products.Sum({sum.Value}, {workers}, 0, {Layout.Width}, {Program[sum.Key].Field});");
    }

    private void Write(CodeWriter code, Isa isa)
    {
        // Each step of a scan waits for the one before, so several vectors go through the steps side by side.
        int ways = HasScan ? Math.Min(isa.Registers / 8, Layout.Length / isa.Unit) : 1;
        var loops = new LoopNest(this, isa);
        foreach (Node result in Results.Where(result => result.Op is not Op.SumChannels))
            loops.ClearTails(result.Name, Program[result.Name]);
        foreach (Node result in Results.Where(result => LinearLayer.IsReadByAll(Program, result.Name)))
            loops.Reclaim(result.Name, Program[result.Name]);
        foreach (KeyValuePair<string, string> sum in partialSums)
            loops.OncePerWorker.Line($"{loops.OfWorker(sum.Key, sum.Value)}.Take({Layout.Pitch}).Clear();");
        for (int way = 0; way < ways; way++)
            new VectorBody(this, isa, loops, way).Write();
        loops.Write(code, ways);
    }
}
