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
    private readonly Places places;
    private readonly Graph graph;
    private readonly Dictionary<string, LoopStage> stages = [];
    private readonly Sweep before = new(), forward = new(), reverse = new(), after = new();
    private readonly CodeWriter saves = new();
    private readonly Dictionary<Lane, Lane> saved = [];
    private string? scratch;

    public VectorBody(ElementwiseKernel kernel, Isa isa, Places places)
    {
        (this.kernel, this.isa, this.places, graph) = (kernel, isa, places, kernel.Graph);
        foreach (Node node in kernel.Nodes)
        {
            IEnumerable<LoopStage> ready = node.CrossesSteps() ? [] : node.Operands.Where(stages.ContainsKey).Select(operand => stages[operand]);
            stages[node.Name] = node.StageOf(ready.DefaultIfEmpty().Max())!.Value;
        }
    }

    public CodeWriter Write()
    {
        if (kernel.Layout.HasHoles)
            before.Code.Line($"V valid = Simd.GreaterThan<float>({Code.Load(kernel.Program.Occupancy(kernel.Layout), "i")}, V.Zero);");
        else if (kernel.Layout.Channels < kernel.Layout.Width)
            before.Code.Line($"V valid = Lanes.First({kernel.Layout.Channels} - c);");
        foreach (Node result in kernel.Results)
            Finish(result);

        var code = new CodeWriter();
        code.Append(before.Code);
        forward.Code.Append(saves);
        forward.Write(code, kernel.Program.InCycle ? null : Code.For("t", graph.TimeSteps));
        reverse.Write(code, $"for (nint t = {graph.TimeSteps - 1}; t >= 0; t--)");
        code.Append(after.Code);
        if (kernel.Program.InCycle)
            places.OncePerWorker.Line("nint t = CycleStep;");
        return code;
    }

    private Sweep SweepOf(Node node) => (stages.TryGetValue(node.Name, out LoopStage stage) ? stage : node.Type.Extent == Extent.Varying ? LoopStage.ForwardSweep : LoopStage.Before) switch
    {
        LoopStage.Before => before,
        LoopStage.ForwardSweep => forward,
        LoopStage.ReverseSweep => reverse,
        _ => after,
    };

    /// <summary>Stores a result. Padding must stay zero, whatever the expressions make of it.</summary>
    private void Finish(Node node)
    {
        Lane Padded(Lane lane) => kernel.Layout.HasHoles || kernel.Layout.Channels < kernel.Layout.Width ? lane.Within("valid") : lane;
        if (node.Op is Op.SumChannels)
        {
            string sums = places.OfWorker(node.Name, kernel.PartsOf(node));
            places.OncePerWorker.Line($"{sums}.Take({kernel.Layout.Width}).Clear();");
            after.Code.Line(Code.Store($"{Code.Load(sums, "c")} + {Padded(SumOverSteps(node)).AsNumber}", sums, "c"));
            return;
        }

        Value value = kernel.Program[node.Name];
        Sweep sweep = SweepOf(node);
        places.ClearTails(node.Name, value);
        sweep.Code.Line(Padded(ValueOf(node, sweep)).Store(value, places.Of(node.Name, value), $"{Places.StepOffset(value, "t")}i"));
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
            return places.Load(node.Name, kernel.Program[node.Name]);
        return node.Op switch
        {
            Op.Map map => Lane.Of(map.Body, isa, variable => Operand(map.Variables.ToList().IndexOf(variable))),
            Op.Add => new Lane($"({string.Join(" + ", node.Operands.Select((_, i) => Operand(i).AsNumber))})"),
            Op.Repeat => Operand(0),
            Op.Pacemaker => new Lane("V.AllBitsSet", Form.Mask),
            Op.SumTime => SumOverSteps(node),
            Op.PoolGrad => kernel.Unpoolings[node.Name].Load(places),
            Op.Scan { Reverse.IsEmpty: true } when sweep == reverse => Saved(ValueOf(node, forward)),
            Op.Scan scan => Scan(node, scan),
            _ => Shifted(node),
        };
    }

    private Lane Shifted(Node node)
    {
        if (kernel.Program.IsStreaming)
            return places.Load($"{node.Name} carry", kernel.Program.Carry(node));
        (string inside, string step) = node.Op is Op.Delay ? ("t > 0", "(t - 1)") : ($"t < {graph.TimeSteps - 1}", "(t + 1)");
        Lane loaded = places.Load(node.Operands[0], kernel.Program[node.Operands[0]], step);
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
        Dictionary<string, Lane> variables = recurrence.States.ToDictionary(state => state.Variable, state => Let(before, state.Variable, Lane.Zero, always: true));
        Lane Evaluate(Expr expr) => Lane.Of(expr, isa, variable => variables.TryGetValue(variable, out Lane? lane) ? lane : outer(variable));
        foreach (Assignment step in recurrence.Steps)
            variables[step.Variable] = Let(sweep, step.Variable, Evaluate(step.Value));

        // States change together, so a new value that is another state's old one needs a copy.
        foreach (Assignment state in recurrence.States)
        {
            bool isState = recurrence.States.Any(other => variables[other.Variable] == Evaluate(state.Value));
            sweep.Ending.Line($"{variables[state.Variable].Text} = {Lane.Bare(Let(sweep, $"next {state.Variable}", Evaluate(state.Value), isState).AsNumber)};");
        }

        return variables;
    }

    private Lane Saved(Lane lane)
    {
        if (saved.TryGetValue(lane, out Lane? loaded))
            return loaded;
        scratch ??= kernel.Program.Source.Field("PerWorker<float>", kernel.Program.Hint(kernel.Results[0], $"saved {isa.Name}"),
            () => $"AllocatePerWorker<float>({(long)saved.Count * graph.TimeSteps * isa.Unit})");
        string cursor = places.OfWorker("saved", scratch), offset = $"t * {isa.Unit}{Code.Plus((long)saved.Count * graph.TimeSteps * isa.Unit)}";
        saves.Line(Code.Store(lane.Text, cursor, offset));
        return saved[lane] = Let(reverse, lane.Text, lane with { Text = Code.Load(cursor, offset) });
    }

    /// <summary>Gives a vector a name, unless it is one.</summary>
    private Lane Let(Sweep sweep, string hint, Lane lane, bool always = false)
    {
        if (!always && lane.Text.All(Names.IsWordPart))
            return lane;
        string name = places.Names.Local(hint);
        sweep.Code.Line($"V {name} = {Lane.Bare(lane.Text)};");
        return lane with { Text = name };
    }

    private sealed class Sweep
    {
        public CodeWriter Code { get; } = new();

        /// <summary>What ends each step: the new values of the states.</summary>
        public CodeWriter Ending { get; } = new();

        public Dictionary<string, Lane> Values { get; } = [];

        public void Write(CodeWriter target, string? loop)
        {
            if (Code.IsEmpty)
                return;
            using (target.Block(loop))
            {
                target.Append(Code);
                target.Append(Ending);
            }
        }
    }
}
