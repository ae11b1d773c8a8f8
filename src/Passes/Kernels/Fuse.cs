using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>
/// Orders the nodes and groups them into kernels. Elementwise work on one shape becomes one loop whose values stay in registers; a
/// cheap map is computed again in each kernel that reads it, instead of being stored; and the two gradients of a layer share one walk
/// over its events.
/// <code>%n = map %x; %s = scan %n; %d = scan %n, %g  =>  {%n, %s} kernel 0; {%n.again, %d} kernel 1</code>
/// </summary>
internal sealed class Fuse
{
    private const int CheapOperations = 4;

    private readonly Graph graph;
    private readonly ISet<string> cyclic;
    private readonly HashSet<string> placed = [], names;

    // The nodes that get no kernel of their own, but are placed with each reader.
    private readonly HashSet<string> deferred;
    private readonly List<Node> order = [];

    // The open kernel: for each source node in it, its copy there and the stage of the loop that computes it.
    private readonly Dictionary<string, (Node Copy, LoopStage Stage)> members = [];
    private int kernel = -1;

    private Fuse(Graph graph)
    {
        (this.graph, cyclic, names) = (graph, Schedule.OnCycles(graph), [.. graph.Nodes.Select(node => node.Name)]);
        HashSet<string> roots = [.. graph.Roots];
        deferred = [.. graph.Nodes.Where(node => !roots.Contains(node.Name) && CanWaitForReaders(node)).Select(node => node.Name)];
    }

    public static Graph Run(Graph graph)
    {
        var pass = new Fuse(graph);
        foreach (Region region in Schedule.Regions(graph.Nodes))
        {
            if (region.IsCycle)
                pass.PlaceCycle(region.Nodes);
            else if (!pass.deferred.Contains(region.Nodes[0].Name) && !pass.placed.Contains(region.Nodes[0].Name))
                pass.PlaceKernel(region.Nodes[0]);
        }

        return graph.WithNodes(pass.order);
    }

    private static int Operations(Expr expr) => expr.Children().Sum(Operations) + (expr.Children().Count > 0 ? 1 : 0);

    private bool CanWaitForReaders(Node node)
    {
        List<Node> users = [.. graph.UsersOf(node.Name)];
        bool CanHost(Node user) =>
            !cyclic.Contains(user.Name) && user.Op is not (Op.PoolGrad or Op.Delay or Op.Advance) && SameLoop(node, user);
        if (cyclic.Contains(node.Name) || !users.All(CanHost))
            return false;
        return node.Op switch
        {
            Op.Map map => users.Count == 1 || IsCheapToRepeat(node, map),
            Op.Add or Op.PoolGrad => users.Count == 1,
            _ => node.Op is Op.Repeat,
        };
    }

    /// <summary>Whether a map is a few operations on one value of its own type, which is no more to read than its result.</summary>
    private bool IsCheapToRepeat(Node node, Op.Map map) =>
        Operations(map.Body) <= CheapOperations
        && graph.OperandsOf(node).Count(x => x.Type == node.Type) == 1
        && graph.OperandsOf(node).Count(x => x.Type.Extent != Extent.Shared) == 1;

    private bool SameLoop(Node a, Node b) => graph.LoopOf(a) is { } loop && loop == graph.LoopOf(b);

    /// <summary>What a node reads from memory or from its kernel, looking through the deferred nodes that will come with it.</summary>
    private IEnumerable<Node> Sources(Node node) => graph.OperandsOf(node).SelectMany(x => deferred.Contains(x.Name) ? Sources(x) : [x]);

    /// <summary>The nodes that read a value, looking through deferred ones.</summary>
    private IEnumerable<Node> Readers(Node node) =>
        graph.UsersOf(node.Name).SelectMany(user => deferred.Contains(user.Name) ? Readers(user) : [user]);

    private void PlaceKernel(Node first)
    {
        if (first.Op is Op.Parameter)
        {
            order.Add(first);
            placed.Add(first.Name);
            return;
        }

        Open();
        var grown = new Queue<Node>([first]);
        Place(first);
        while (grown.Count > 0)
        {
            foreach (Node near in Neighbours(grown.Dequeue(), graph.LoopOf(first)))
            {
                if (!IsReady(near) || !Joins(first, near))
                    continue;
                Place(near);
                grown.Enqueue(near);
            }
        }
    }

    /// <summary>The nodes that could share a member's reads: those that read its result, or what it reads itself.</summary>
    private List<Node> Neighbours(Node member, Loop? loop)
    {
        IEnumerable<Node> read = Sources(member).Where(x => x.Shape == loop?.Shape || member.Op is Op.InputGrad or Op.WeightGrad);
        return [.. read.Prepend(member).SelectMany(Readers)];
    }

    private bool IsReady(Node node) =>
        !placed.Contains(node.Name) && !cyclic.Contains(node.Name) && Sources(node).All(x => placed.Contains(x.Name));

    private bool Joins(Node first, Node node) => (first.Op, node.Op) switch
    {
        (Op.InputGrad a, Op.WeightGrad b) =>
            a.AtEvents && a.Of == b.Of && members.Count == 1 && first.Operands.SequenceEqual(node.Operands),
        _ => SameLoop(first, node) && StageOf(node) is not null,
    };

    /// <summary>When the open kernel's loop could compute a node, or null if an operand is not ready by then.</summary>
    private LoopStage? StageOf(Node node)
    {
        LoopStage? ReadyAt(Node x) =>
            members.TryGetValue(x.Name, out var member) ? member.Stage : deferred.Contains(x.Name) ? StageOf(x) : LoopStage.Before;
        LoopStage?[] stages = [.. graph.OperandsOf(node).Select(ReadyAt)];
        bool readsMember = node.Op is Op.PoolGrad && node.Operands.Any(members.ContainsKey);
        return readsMember || stages.Contains(null) ? null : node.StageOf(stages.Max() ?? LoopStage.Before);
    }

    // A cycle's kernels run one step at a time, so neighbours can share a loop but nothing may move.
    private void PlaceCycle(IReadOnlyList<Node> cycle)
    {
        for (int i = 0; i < cycle.Count; i++)
        {
            if (i == 0 || !SameLoop(cycle[i - 1], cycle[i]) || cycle[i].Op is Op.PoolGrad)
                Open();
            Place(cycle[i]);
        }
    }

    private void Open()
    {
        members.Clear();
        kernel++;
    }

    private Node Place(Node node)
    {
        LoopStage stage = StageOf(node) ?? LoopStage.Before;
        string[] operands = [.. graph.OperandsOf(node).Select(x => InKernel(x).Name)];
        Node copy = node with { Name = placed.Add(node.Name) ? node.Name : NameOfCopy(node), Operands = operands, Kernel = kernel };
        order.Add(copy);
        members[node.Name] = (copy, stage);
        return copy;
    }

    /// <summary>What the open kernel reads for an operand. A deferred one joins the kernel when it is first needed.</summary>
    private Node InKernel(Node operand) =>
        members.TryGetValue(operand.Name, out var member) ? member.Copy : deferred.Contains(operand.Name) ? Place(operand) : operand;

    private string NameOfCopy(Node node)
    {
        string name = $"{node.Name}.again";
        while (!names.Add(name))
            name += ".again";
        return name;
    }
}
