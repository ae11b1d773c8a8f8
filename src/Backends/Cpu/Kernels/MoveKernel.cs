using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The kernels that put elements in their places: the input, dropout masks, and changes of shape.</summary>
internal static class MoveKernel
{
    public static void Emit(Program program, Node node)
    {
        Value result = program[node.Name];
        var frames = new Frames(program, result);
        bool isCopy = node.Op is Op.Input && result.Layout.IsPlain && result.IsBits == TakesSpikes(program);
        if (isCopy && result.Row == LengthOfStep(program, result))
        {
            string target = $"({result.Sample("sample")}).Take({result.PerSample})";
            program.Run(program.Hint(node), "Takes the batch, which is laid out as the kernels need it.", (code, _) =>
            {
                code.Line(Code.Share("Batch.Count"));
                code.Line(Code.ForShare("sample"), $"{SampleOf(program, "sample")}[..{result.PerSample}].CopyTo({target});");
            });
            return;
        }

        string[] moves = node.Op is Op.Input ? Input(program, result, isCopy) : [.. Moves(program, node, result, frames)];
        program.Run(program.Hint(node), $"{Names.Value(node.Name)} = {OpPrinter.Head(node.Op)}", (code, _) =>
        {
            code.Line(frames.Share);
            using IDisposable? each = code.Block(Code.ForShare("frame"));
            code.Line($"{result.Cursor} result = {frames.At(result)};");
            if (!isCopy)
                code.Line($"result.Take({result.Row}).Clear();");
            code.Lines(moves);
        });
    }

    private static bool TakesSpikes(Program program) => NetworkDescription.KindOf(program.Programs.Source.Input.Type) == "Spikes";

    private static int LengthOfStep(Program program, Value input) =>
        TakesSpikes(program) ? (input.Type.Shape.Size + 63) / 64 : input.Type.Shape.Size;

    private static string SampleOf(Program program, string sample) =>
        $"Batch.{(TakesSpikes(program) ? "Spikes" : "Values")}((int){sample})";

    private static string[] Input(Program program, Value result, bool isCopy)
    {
        int length = LengthOfStep(program, result);
        string sample = $"{SampleOf(program, $"(frame / {result.Steps})")}.Slice((int)(frame % {result.Steps}) * {length}, {length})";
        return isCopy
            ? [$"{sample}.CopyTo(result.Take({length}));", $"(result + {length}).Take({result.Row - length}).Clear();"]
            : [$"Moves.Place({sample}, result, {Table(program, result.Layout)});"];
    }

    private static IEnumerable<string> Moves(Program program, Node node, Value result, Frames frames)
    {
        Value[] x = [.. node.Operands.Select(operand => program[operand])];
        string all = Table(program, result.Layout);
        int size = node.Shape.Size, positions = node.Shape.Positions;
        string Copy(Value source, string from, string to, int count) => $"Moves.Copy({frames.At(source)}, {from}, result, {to}, {count});";
        static int Size(Value value) => value.Type.Shape.Size;
        string Part(Value part, int index) => Copy(part, Table(program, part.Layout), $"{all} + {x.Take(index).Sum(Size)}", Size(part));
        string Transposed(IEnumerable<int> axes) =>
            program.Source.Offsets("transposed offsets", node.Shape.Cast<object>(), axes.Select(axis => StrideOf(x[0], axis)));
        string Mask(int stream, float keep) => $"Batch.Seed, {Numbers.Format(stream)}, Batch.First + (int)frame, {Code.Float(keep)}";
        return node.Op switch
        {
            Op.Bernoulli mask => [$"Moves.Bernoulli({Mask(mask.Stream, mask.Keep)}, result, {all}, {size});"],
            Op.Reshape => [Copy(x[0], Table(program, x[0].Layout), all, size)],
            Op.Slice slice => [Copy(x[0], $"{Table(program, x[0].Layout)} + {slice.Start * positions}", all, size)],
            Op.Concat => x.Select(Part),
            Op.Transpose(var axes) => [Copy(x[0], Transposed(axes), all, size)],
            _ => throw new InvalidOperationException($"{OpPrinter.Head(node.Op)} must be lowered before code is written for it."),
        };
    }

    private static long StrideOf(Value value, int axis) =>
        axis == 0 ? 1 : value.Type.Shape.Skip(axis + 1).Aggregate((long)value.Layout.Pitch, (stride, length) => stride * length);

    private static string Table(Program program, Layout layout) =>
        program.Source.Offsets("element offsets", layout.Axes.Cast<object>(), layout.Strides);
}
