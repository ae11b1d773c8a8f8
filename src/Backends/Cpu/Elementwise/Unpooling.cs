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
            winners = program.Source.Field("PerWorker<ulong>", program.Hint(node, "winners"), $"AllocatePerWorker<ulong>({program[node.Operands[1]].PerSample})");
    }

    public Lane Load(Places places)
    {
        Value d = program[node.Operands[0]];
        (WindowAxis y, WindowAxis x) = pool.Window;
        string source = places.Names.Local("window"), row = $"(uint)pixel / {input[2] * y.Size}", column = $"(uint)pixel % {input[2]} / {x.Size}";
        if (input.Positions == 1)
            (row, column) = ("0", "0");

        // Positions that are left over at the edges read the nearest window, and get nothing from it.
        places.OncePerPixel.Line($"nint {source} = (nint)(Math.Min({row}, {output[1] - 1}) * {output[2]} + Math.Min({column}, {output[2] - 1})) * {d.Layout.Pitch};");
        string pooled = Lane.Load(d, places.Of(node.Operands[0], d), $"{Places.StepOffset(d, "t")}{source} + c").AsNumber;
        if (pool is not Op.AvgPool average)
            return new Lane(Winners(places).Pick(pooled, "V.Zero"));

        string share = places.Names.Local("share"), weight = Code.Float(1f / (average.Divisor == 0 ? pool.Window.Taps : average.Divisor));
        places.OncePerPixel.Line($"V {share} = Simd.Create({row} < {output[1]} && {column} < {output[2]} ? {weight} : 0f);");
        return new Lane($"({pooled} * {share})");
    }

    /// <summary>Marks the first spike of each window, or the first position of a silent one, for a whole sample.</summary>
    private Lane Winners(Places places)
    {
        Value spikes = program[node.Operands[1]];
        var unit = BitUnit.For(spikes.Layout);
        string from = places.Of(node.Operands[1], spikes), to = places.OfWorker("winners", winners!, "Cursor<ulong>");
        CodeWriter code = places.OncePerSample;
        using (code.Block(program.InCycle ? null : Code.For("t", spikes.Steps)))
        using (code.Block(Code.For("y", output[1])))
        using (code.Block(Code.For("x", output[2])))
        using (code.Block(Code.For("part", unit.PerPixel)))
        {
            code.Line($"nint corner = (y * {pool.Window.Y.Size * input[2]} + x * {pool.Window.X.Size}) * {unit.PerPixel} + part;");
            code.Line($"Cursor<{unit.Type}> fired = ({from} + t * {spikes.Words}).As<{unit.Type}>() + corner, won = ({to} + t * {spikes.Words}).As<{unit.Type}>() + corner;");
            code.Line("ulong earlier = fired[0], later = 0;");
            foreach (int tap in Enumerable.Range(1, pool.Window.Taps - 1))
            {
                int offset = ((tap / pool.Window.X.Size * input[2]) + (tap % pool.Window.X.Size)) * unit.PerPixel;
                code.Line($"won[{offset}] = unchecked(({unit.Type})(fired[{offset}] & ~(earlier | later))); later |= fired[{offset}];");
            }

            code.Line($"won[0] = unchecked(({unit.Type})(earlier | ~later));");
        }

        return Lane.Load(spikes, to, $"{Places.StepOffset(spikes, "t")}i");
    }
}
