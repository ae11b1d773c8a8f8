using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A pool with any window, or its gradient. Max pooling of spikes is an OR of their bits.</summary>
internal sealed class PoolKernel
{
    private const int MostUnrolledTaps = 16;

    private readonly Program program;
    private readonly Node node;
    private readonly Op.Pool pool;
    private readonly Value x, pooled, result;
    private readonly Frames frames;

    public PoolKernel(Program program, Node node)
    {
        (this.program, this.node, result) = (program, node, program[node.Name]);
        (pool, x, pooled) = node.Op is Op.PoolGrad grad
            ? (grad.Of, program[node.Operands[1]], program[node.Operands[0]])
            : ((Op.Pool)node.Op, program[node.Operands[0]], result);
        frames = new Frames(program, x);
    }

    private Shape Input => x.Type.Shape;

    private Shape Output => pooled.Type.Shape;

    private bool IsPadded => pool.Window.HasPadding;

    public void Emit() => program.Run(
        program.Hint(node), $"{Names.Value(node.Name)} = {OpPrinter.Head(node.Op)}", (code, _) =>
        {
            code.Line(frames.Share);
            using IDisposable? frame = code.Block(Code.ForShare("frame"));
            code.Line($"{x.Cursor} input = {frames.At(x)};");
            code.Line($"{pooled.Cursor} pooled = {frames.At(pooled)};");
            if (node.Op is Op.PoolGrad)
                code.Lines([$"Cursor<float> result = {frames.At(result)};", $"result.Take({result.Layout.Length}).Clear();"]);
            else if (result.IsBits)
                code.Line($"pooled[{result.Words - 1}] = 0;");
            using (code.Block(Code.For("oy", Output[1])))
            using (code.Block(Code.For("ox", Output[2])))
            {
                static string Start(string place, WindowAxis axis) => Code.Times(place, axis.Stride) + Code.Plus(-axis.PadBefore);
                code.Line($"nint top = {Start("oy", pool.Window.Y)}, left = {Start("ox", pool.Window.X)};");
                if (result.IsBits)
                    Bits(code);
                else
                    Vectors(code);
            }
        });

    private void Bits(CodeWriter code)
    {
        var unit = BitUnit.For(x.Layout);
        using IDisposable? parts = code.Block(Code.For("part", unit.PerPixel));
        code.Line("ulong any = 0;");
        ForEachTap(code, pixel => $"any |= input.As<{unit.Type}>()[{Code.Times(pixel, unit.PerPixel)} + part];");
        code.Line($"pooled.As<{unit.Type}>()[{Code.Times($"(oy * {Output[2]} + ox)", unit.PerPixel)} + part] = ({unit.Type})any;");
    }

    private void Vectors(CodeWriter code)
    {
        string At(string pixel) => $"{pixel} * {x.Layout.Pitch} + c";
        string Read(string pixel) => Lane.Load(x, "input", At(pixel)).AsNumber;
        string AddTo(string pixel, string share) => Code.Store($"{Code.Load("result", At(pixel))} + {share}", "result", At(pixel));

        if (IsPadded)
        {
            code.Line("int taps = 0;");
            ForEachTap(code, _ => "taps++;");
        }

        string share = pool is Op.AvgPool { Divisor: > 0 and int divisor } ? Code.Float(1f / divisor)
            : IsPadded ? "(1f / taps)" : Code.Float(1f / pool.Window.Taps);
        string place = At($"(oy * {Output[2]} + ox)");
        using IDisposable? channels = code.Block(Code.ForVectors("c", x.Layout.Width));
        if (pool is Op.MaxPool || node.Op is Op.Pool)
        {
            code.Line($"V value = {(pool is Op.MaxPool ? "Simd.Create(float.NegativeInfinity)" : "V.Zero")};");
            ForEachTap(code, pixel => pool is Op.MaxPool ? $"value = Simd.MaxNative(value, {Read(pixel)});" : $"value += {Read(pixel)};");
        }

        if (node.Op is Op.Pool)
        {
            string value = pool is Op.MaxPool ? "value" : $"value * {share}";
            code.Line(Code.Store(IsPadded ? $"taps == 0 ? V.Zero : {value}" : value, "pooled", place));
            return;
        }

        // What a maximum has taken of the gradient is gone for the equal ones after it.
        code.Line($"V d = {Lane.Load(pooled, "pooled", place).AsNumber}{(pool is Op.MaxPool ? ", taken" : $" * {share}")};");
        ForEachTap(code, pixel => pool is Op.MaxPool
            ? $"{{ taken = d & Simd.Equals<float>({Read(pixel)}, value); d -= taken; {AddTo(pixel, "taken")} }}"
            : AddTo(pixel, "d"));
    }

    /// <summary>Writes a statement for each tap that falls inside the input, given the code of its position.</summary>
    private void ForEachTap(CodeWriter code, Func<string, string> statement)
    {
        (WindowAxis y, WindowAxis columns) = pool.Window;
        if (!IsPadded && pool.Window.Taps <= MostUnrolledTaps)
        {
            int Offset(int tap) => (tap / columns.Size * y.Dilation * Input[2]) + (tap % columns.Size * columns.Dilation);
            for (int tap = 0; tap < pool.Window.Taps; tap++)
                code.Line(statement($"(top * {Input[2]} + left{Code.Plus(Offset(tap))})"));
            return;
        }

        using (code.Block($"for (nint y = top; y < top + {y.Span}; y += {y.Dilation})"))
        using (code.Block($"for (nint x = left; x < left + {columns.Span}; x += {columns.Dilation})"))
            code.Line($"if (y >= 0 && y < {Input[1]} && x >= 0 && x < {Input[2]})", statement($"(y * {Input[2]} + x)"));
    }
}
