using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The loss with its gradient, and the gradient of a silent label.</summary>
internal static class LossKernel
{
    public static void Emit(Program program, Node node)
    {
        Value output = program[node.Operands[0]], result = program[node.Name];
        const string Label = "Batch.Labels[(int)sample]";
        string statement;
        if (node.Op is Op.LossGrad(var loss))
        {
            string call = loss switch
            {
                Loss.Tet tet => $"Tet({Code.Float(tet.Lambda)})",
                Loss.EnhancedCount count => $"EnhancedCount({Numbers.Format(count.Wanted)}, {Numbers.Format(count.Unwanted)})",
                _ => $"CrossEntropy({Code.Float(loss is Loss.CrossEntropy { OnMean: true } ? 1f / output.Steps : 1)})",
            };
            statement = $"SampleLosses[sample] = new Losses({program.AsFloats(node, output).Sample("sample")}, {result.Sample("sample")}, "
                + $"{result.Steps}, {result.Row}, {node.Shape.Size}, {Label}, 1f / Batch.Total).{call};";
        }
        else
        {
            statement = $"Losses.SilentLabel({output.Sample("sample")}, {output.Words}, {program[node.Operands[1]].Sample("sample")}, "
                + $"{result.Sample("sample")}, {result.Steps}, {result.Row}, {Label});";
        }

        program.Run(program.Hint(node), $"{Names.Value(node.Name)} = {OpPrinter.Head(node.Op)}", (code, _) =>
        {
            code.Line(Code.Share("Batch.Count"));
            code.Line(Code.ForShare("sample"), statement);
        });
    }
}
