using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The gradient of a pool whose windows do not overlap, read straight from the pooled gradient inside a fused kernel.</summary>
internal sealed class Unpooling
{
    private readonly Program program;
    private readonly Node node;
    private readonly Op.Pool pool;
    private readonly Shape input, output;
    private readonly string? winners;

    public Unpooling(Program program, Node node)
    {
        (this.program, this.node, pool) = (program, node, ((Op.PoolGrad)node.Op).Of);
        (input, output) = (node.Shape, program.Graph[node.Operands[0]].Shape);
        if (pool is Op.MaxPool)
            winners = program.Source.PerWorker("ulong", program.Hint(node, "winners"), program[node.Operands[1]].PerSample);
    }

    /// <summary>The gradient of the vector at element <paramref name="i"/>, whose channel is <paramref name="c"/>.</summary>
    public Lane Load(LoopNest loops, Isa isa, string i, string c)
    {
        Value d = program[node.Operands[0]];
        (WindowAxis y, WindowAxis x) = pool.Window;
        string pixel = loops.Names.Local("pixel"), source = loops.Names.Local("window");
        string row = $"{pixel} / {input[2] * y.Size}", column = $"{pixel} % {input[2]} / {x.Size}";

        // Positions that are left over at the edges read the nearest window, and get nothing from it.
        bool isExact = input[1] % y.Size + input[2] % x.Size == 0;
        string window = isExact ? $"{row} * {output[2]} + {column}"
            : $"Math.Min({row}, {output[1] - 1}) * {output[2]} + Math.Min({column}, {output[2] - 1})";
        loops.Before.Code.Line($"uint {pixel} = (uint){i} / {d.Layout.Pitch};");
        loops.Before.Code.Line($"nint {source} = (nint)({window}) * {d.Layout.Pitch} + {c};");
        loops.Prefetch(node.Operands[0], d, source);
        string pooled = Lane.Load(d, loops.Of(node.Operands[0], d), $"{LoopNest.StepOffset(d, "t")}{source}").AsNumber;
        if (pool is not Op.AvgPool average)
        {
            Value spikes = program[node.Operands[1]];
            string marks = loops.OfWorker("winners", winners!, "Cursor<ulong>", cursor => MarkWinners(loops, cursor));
            return Lane.Load(spikes, marks, $"{LoopNest.StepOffset(spikes, "t")}{i}").Pick(isa, pooled, Lane.Zero.Text);
        }

        string share = loops.Names.Local("share"), weight = Code.Float(1f / (average.Divisor == 0 ? pool.Window.Taps : average.Divisor));
        string isInside = $"{row} < {output[1]} && {column} < {output[2]}";
        loops.Before.Code.Line($"V {share} = Simd.Create({(isExact ? weight : $"{isInside} ? {weight} : 0f")});");
        return new Lane($"({pooled} * {share})");
    }

    /// <summary>Marks the first spike of each window, or the first position of a silent one, for a whole sample.</summary>
    private void MarkWinners(LoopNest loops, string to)
    {
        Value spikes = program[node.Operands[1]];
        var unit = BitUnit.For(spikes.Layout);
        string from = loops.Of(node.Operands[1], spikes);
        CodeWriter code = loops.OncePerSample;
        using (code.Block(program.InCycle ? null : Code.For("t", spikes.Steps)))
        using (code.Block(Code.For("y", output[1])))
        using (code.Block(Code.For("x", output[2])))
        using (code.Block(Code.For("part", unit.PerPixel)))
        {
            code.Line($"nint corner = (y * {pool.Window.Y.Size * input[2]} + x * {pool.Window.X.Size}) * {unit.PerPixel} + part;");
            string Corner(string bits) => $"({bits} + t * {spikes.Words}).As<{unit.Type}>() + corner";
            code.Line($"Cursor<{unit.Type}> fired = {Corner(from)}, won = {Corner(to)};");
            code.Line("ulong earlier = fired[0], later = 0;");
            foreach (int tap in Enumerable.Range(1, pool.Window.Taps - 1))
            {
                int offset = ((tap / pool.Window.X.Size * input[2]) + (tap % pool.Window.X.Size)) * unit.PerPixel;
                code.Line($"won[{offset}] = unchecked(({unit.Type})(fired[{offset}] & ~(earlier | later))); later |= fired[{offset}];");
            }

            code.Line($"won[0] = unchecked(({unit.Type})(earlier | ~later));");
        }
    }
}
