using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>
/// What a fused kernel does for one vector of elements: the stages of <see cref="LoopStage"/>, with all state in registers. The reverse
/// sweep computes maps again, and reads what it needs of the forward scans from a small buffer.
/// </summary>
internal sealed class VectorBody
{
    private readonly ElementwiseKernel kernel;
    private readonly Isa isa;
    private readonly LoopNest loops;
    private readonly Graph graph;
    private readonly Dictionary<string, LoopStage> stages = [];
    private readonly Sweep before, forward, reverse, after;
    private readonly int way;
    private readonly string i, c, valid;
    private readonly Dictionary<Lane, Lane> saved = [];

    public VectorBody(ElementwiseKernel kernel, Isa isa, LoopNest loops, int way)
    {
        (this.kernel, this.isa, this.loops, graph) = (kernel, isa, loops, kernel.Graph);
        (before, forward, reverse, after) = (new(loops.Before), new(loops.Forward), new(loops.Reverse), new(loops.After));
        (this.way, i, c, valid) = (way, $"i{way}", $"c{way}", $"valid{way}");
        foreach (Node node in kernel.Nodes)
        {
            IEnumerable<string> awaited = node.CrossesSteps() ? [] : node.Operands.Where(stages.ContainsKey);
            stages[node.Name] = node.StageOf(awaited.Select(operand => stages[operand]).DefaultIfEmpty().Max())!.Value;
        }
    }

    private bool HasPadding => kernel.Layout.HasHoles || kernel.Layout.Channels < kernel.Layout.Pitch;

    public void Write()
    {
        // Past the end, a vector repeats the last one: its stores are the same, and it adds nothing to a sum.
        Layout layout = kernel.Layout;
        string element = way == 0 ? "i" : $"Math.Min(i + {way} * V.Count, {layout.Length} - V.Count)";
        before.Code.Line($"nint {i} = {element}, {c} = {(layout.IsPlain ? i : $"(nint)((uint){i} % {layout.Pitch})")};");
        if (layout.HasHoles)
            before.Code.Line($"V {valid} = Simd.GreaterThan<float>({Code.Load(kernel.Program.Occupancy(layout), i)}, V.Zero);");
        else if (HasPadding)
            before.Code.Line($"V {valid} = Lanes.First({layout.Channels} - {c});");
        foreach (Node result in kernel.Results)
            Finish(result);
    }

    private LoopStage StageOf(Node node) => stages.TryGetValue(node.Name, out LoopStage stage) ? stage
        : node.Type.Extent == Extent.Varying ? LoopStage.ForwardSweep : LoopStage.Before;

    private Sweep SweepOf(Node node) => StageOf(node) switch
    {
        LoopStage.Before => before,
        LoopStage.ForwardSweep => forward,
        LoopStage.ReverseSweep => reverse,
        _ => after,
    };

    /// <summary>Stores a result. Padding must stay zero, whatever the expressions make of it.</summary>
    private void Finish(Node node)
    {
        Lane Padded(Lane lane) => HasPadding ? lane.Within(isa, valid) : lane;
        if (node.Op is Op.SumChannels)
        {
            string sums = loops.OfWorker(node.Name, kernel.PartsOf(node));
            string add = Code.Store($"{Code.Load(sums, c)} + {Padded(SumOverSteps(node)).AsNumber}", sums, c);
            after.Code.Line(way == 0 ? add : $"if (i + {way} * V.Count < {kernel.Layout.Length}) {add}");
            return;
        }

        Value value = kernel.Program[node.Name];
        Sweep sweep = SweepOf(node);
        Prefetch(node.Name, value);
        sweep.Code.Line(Padded(ValueOf(node, sweep)).Store(value, loops.Of(node.Name, value), $"{LoopNest.StepOffset(value, "t")}{i}"));
    }

    private Lane SumOverSteps(Node sum)
    {
        Node term = graph[sum.Operands[0]];
        Sweep sweep = SweepOf(term);
        if (term.Type.Extent != Extent.Varying)
            return ValueOf(term, sweep);
        Lane total = Let(before, sum.Name, Lane.Zero, always: true);
        sweep.Code.Line($"{total.Text} += {ValueOf(term, sweep).AsNumber};");
        return total;
    }

    private Lane ValueOf(Node node, Sweep reader)
    {
        Sweep sweep = node.Type.Extent == Extent.Varying ? reader : SweepOf(node);
        if (!sweep.Values.TryGetValue(node.Name, out Lane? lane))
            sweep.Values[node.Name] = lane = Let(sweep, node.Name, Compute(node, sweep));
        return lane;
    }

    private Lane Compute(Node node, Sweep sweep)
    {
        Lane Operand(int index) => ValueOf(graph[node.Operands[index]], sweep);
        if (!stages.ContainsKey(node.Name))
            return Load(node.Name, kernel.Program[node.Name]);
        return node.Op switch
        {
            Op.Map map => Lane.Of(map.Body, isa, variable => Operand(map.Variables.ToList().IndexOf(variable))),
            Op.Add => new Lane($"({string.Join(" + ", node.Operands.Select((_, i) => Operand(i).AsNumber))})"),
            Op.Repeat => Operand(0),
            Op.Pacemaker => new Lane("V.AllBitsSet", Form.Mask),
            Op.SumTime => SumOverSteps(node),
            Op.PoolGrad => kernel.Unpoolings[node.Name].Load(loops, isa, i, c),
            Op.Scan { Reverse.IsEmpty: true } when sweep == reverse => Saved(ValueOf(node, forward)),
            Op.Scan scan => Scan(node, scan),
            _ => Shifted(node),
        };
    }

    /// <summary>This vector of a value at a step. A shared value may have one element, or one for each channel.</summary>
    private Lane Load(string name, Value value, string step = "t")
    {
        string cursor = loops.Of(name, value);
        Prefetch(name, value);
        return value.Type.Extent != Extent.Shared ? Lane.Load(value, cursor, $"{LoopNest.StepOffset(value, step)}{i}")
            : value.Type.Shape.Size == 1 ? new Lane($"Simd.Create({cursor}[0])")
            : Lane.Load(value, cursor, value.Type.Shape.Count == 1 ? c : i);
    }

    // Vectors that go side by side may share a cache line.
    private void Prefetch(string name, Value value)
    {
        if (way * isa.Unit % Layout.Line == 0)
            loops.Prefetch(name, value, i);
    }

    private Lane Shifted(Node node)
    {
        if (kernel.Program.IsStreaming)
            return Load($"{node.Name} carry", kernel.Program.Carry(node));
        (string inside, string step) = node.Op is Op.Delay ? ("t > 0", "(t - 1)") : ($"t < {graph.TimeSteps - 1}", "(t + 1)");
        Lane loaded = Load(node.Operands[0], kernel.Program[node.Operands[0]], step);
        return loaded with { Text = $"({inside} ? {loaded.Text} : V.Zero)" };
    }

    private Lane Scan(Node node, Op.Scan scan)
    {
        Lane Input(string variable, Sweep sweep) => ValueOf(graph[node.Operands[scan.Variables.ToList().IndexOf(variable)]], sweep);

        Dictionary<string, Lane> early = Step(scan.Forward, forward, variable => Input(variable, forward));
        if (scan.Reverse.IsEmpty)
            return Lane.Of(scan.Result, isa, variable => early.TryGetValue(variable, out Lane? lane) ? lane : Input(variable, forward));

        Lane Outer(string variable) => early.TryGetValue(variable, out Lane? lane) ? Saved(lane) : Input(variable, reverse);
        Dictionary<string, Lane> late = Step(scan.Reverse, reverse, Outer);
        return Lane.Of(scan.Result, isa, variable => late.TryGetValue(variable, out Lane? lane) ? lane : Outer(variable));
    }

    /// <summary>Writes one step of a recurrence, and gives its variables.</summary>
    private Dictionary<string, Lane> Step(Recurrence recurrence, Sweep sweep, Func<string, Lane> outer)
    {
        Dictionary<string, Lane> variables =
            recurrence.States.ToDictionary(state => state.Variable, state => Let(before, state.Variable, Lane.Zero, always: true));
        Lane Evaluate(Expr expr) => Lane.Of(expr, isa, name => variables.TryGetValue(name, out Lane? lane) ? lane : outer(name));
        foreach (Assignment step in recurrence.Steps)
            variables[step.Variable] = Let(sweep, step.Variable, Evaluate(step.Value));

        // States change together, so a new value that is another state's old one needs a copy.
        foreach (Assignment state in recurrence.States)
        {
            bool isState = recurrence.States.Any(other => variables[other.Variable] == Evaluate(state.Value));
            Lane next = Let(sweep, $"next {state.Variable}", Evaluate(state.Value), isState);
            sweep.Ending.Line($"{variables[state.Variable].Text} = {Lane.Bare(next.AsNumber)};");
        }

        return variables;
    }

    private Lane Saved(Lane lane)
    {
        if (saved.TryGetValue(lane, out Lane? loaded))
            return loaded;
        (string cursor, string offset) = loops.SavingPlace();
        forward.Code.Line(Code.Store(lane.Text, cursor, offset));
        return saved[lane] = Let(reverse, lane.Text, lane with { Text = Code.Load(cursor, offset) });
    }

    /// <summary>Gives a vector a name, unless it is one.</summary>
    private Lane Let(Sweep sweep, string hint, Lane lane, bool always = false)
    {
        if (!always && lane.Text.All(Names.IsWordPart))
            return lane;
        string name = loops.Names.Local(hint);
        sweep.Code.Line($"V {name} = {Lane.Bare(lane.Text)};");
        return lane with { Text = name };
    }

    /// <summary>A stage of the loop, with the values that this vector has in it.</summary>
    private sealed class Sweep(LoopNest.Stage stage)
    {
        public CodeWriter Code => stage.Code;

        public CodeWriter Ending => stage.Ending;

        public Dictionary<string, Lane> Values { get; } = [];
    }
}
