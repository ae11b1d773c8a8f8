using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A fused kernel: loops over samples, positions and vectors of channels, around the work that <see cref="VectorBody"/> does for one
/// vector at all steps.
/// </summary>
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
            partialSums[sum.Name] = program.Source.Field("PerWorker<float>", program.Hint(sum, "parts"), $"AllocatePerWorker<float>({Layout.Width})");
        Unpoolings = nodes.Where(node => node.Op is Op.PoolGrad).ToDictionary(node => node.Name, node => new Unpooling(program, node));
    }

    public Program Program { get; }

    public Graph Graph { get; }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>The nodes that go to memory.</summary>
    public IReadOnlyList<Node> Results { get; }

    public Layout Layout { get; }

    public bool IsShared { get; }

    public IReadOnlyDictionary<string, Unpooling> Unpoolings { get; }

    /// <summary>The field with each worker's part of a sum over channels.</summary>
    public string PartsOf(Node sum) => partialSums[sum.Name];

    public void Emit()
    {
        int steps = Program.InCycle || !Nodes.Concat(Nodes.SelectMany(Graph.OperandsOf)).Any(node => node.Type.Extent == Extent.Varying) ? 1 : Graph.TimeSteps;
        long operations = (long)Layout.Length / Layout.Line * steps * Nodes.Sum(node => node.Op is Op.Scan scan ? 2 * scan.Forward.Assignments.Concat(scan.Reverse.Assignments).Count() : 2);
        string? workers = partialSums.Count == 0 ? null : Program.Source.Variable("int", Program.Hint(Results[0], "workers"));
        string summary = $"In one loop: {string.Join(", ", Nodes.Select(node => $"{Names.Value(node.Name)} ({OpPrinter.Head(node.Op).Split('(')[0]})"))}.";
        Program.Run(Program.Hint(Results[0]), summary, IsShared ? $"{(Layout.IsPlain ? 1 : operations)}" : $"Batch.Count * {operations}L", Write, workers);
        foreach (KeyValuePair<string, string> sum in partialSums)
            Program.Main.Line($"Products.Sum({sum.Value}, {workers}, 0, {Layout.Width}, {Program[sum.Key].Field});");
    }

    private void Write(CodeWriter code, Isa isa)
    {
        var places = new Places(this);
        CodeWriter vector = new VectorBody(this, isa, places).Write();
        code.Append(places.OncePerWorker);
        code.Line(Code.Share(IsShared ? $"{Layout.Pixels}" : "Batch.Count"));
        using (code.Block(IsShared ? null : Code.ForShare("sample")))
        {
            code.Append(places.OncePerSample);
            using (code.Block(IsShared ? Code.ForShare("pixel") : Layout.IsPlain ? null : Code.For("pixel", Layout.Pixels)))
            {
                code.Append(places.OncePerPixel);
                using (code.Block(Code.ForVectors("c", Layout.Width)))
                {
                    code.Line(IsShared || !Layout.IsPlain ? $"nint i = pixel * {Layout.Pitch} + c;" : "nint i = c;");
                    code.Append(vector);
                }
            }
        }
    }
}
