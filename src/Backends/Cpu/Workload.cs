using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// A rough count of a program's vector operations between two joins of its workers. All kernels over samples then take the same number
/// of workers, because moving a sample's data to another core costs more than a small kernel does.
/// </summary>
internal static class Workload
{
    private const double UsualSpikeRate = 0.2;

    public static string Estimate(Graph graph)
    {
        HashSet<string> cyclic = [.. Schedule.OnCycles(graph)];
        double joins = graph.Nodes.Where(node => node.Type.Extent != Extent.Shared).GroupBy(node => node.Kernel)
            .Sum(kernel => cyclic.Contains(kernel.First().Name) ? graph.TimeSteps : 1);
        double perSample = graph.Nodes.Sum(node => PerSample(graph, node));
        double weights = graph.Nodes.Where(node => node.Op is Op.Linear or Op.WeightGrad)
            .Sum(node => (double)graph[node.Operands[1]].Shape.Size);
        return $"Batch.Count * {(long)(perSample / Layout.Line / joins)}L + {(long)(weights / Layout.Line / joins)}";
    }

    private static double PerSample(Graph graph, Node node)
    {
        (Node x, Node y) = node.Op switch
        {
            Op.Linear => (graph[node.Operands[0]], node),
            Op.InputGrad or Op.WeightGrad => (graph[node.Operands[2]], graph[node.Operands[0]]),
            _ => (node, node),
        };
        double each = node.Op switch
        {
            Op.Linear or Op.InputGrad or Op.WeightGrad =>
                graph[node.Operands[1]].Shape.Positions * (x.Type.HasEvents ? UsualSpikeRate : 0.5),
            Op.Scan scan => 2 * scan.Forward.Assignments.Concat(scan.Reverse.Assignments).Count(),
            _ => 2,
        };
        return each * y.Shape.Size * y.Type.Extent switch { Extent.Shared => 0, Extent.Constant => 1, _ => graph.TimeSteps };
    }
}
