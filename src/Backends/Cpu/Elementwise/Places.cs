using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>The cursors of an elementwise kernel, each declared in the outermost loop that it can be.</summary>
internal sealed class Places(ElementwiseKernel kernel)
{
    private readonly Dictionary<string, string> cursors = [];

    public Identifiers Names { get; } = new();

    public CodeWriter OncePerWorker { get; } = new();

    public CodeWriter OncePerSample { get; } = new();

    public CodeWriter OncePerPixel { get; } = new();

    /// <summary>The offset of a step's copy, to put before an offset within the copy.</summary>
    public static string StepOffset(Value value, string step) => value.Steps == 1 ? "" : $"{step} * {value.Row * (value.IsBits ? 64L : 1)} + ";

    public string Of(string name, Value value) => Declare(name, value.Field, value.Type.Extent == Extent.Shared ? OncePerWorker : OncePerSample, value.Cursor, value.Sample("sample"));

    public string OfWorker(string name, string field, string type = "Cursor<float>") => Declare(name, field, OncePerWorker, type, $"{field}[worker.Index]");

    /// <summary>The current vector of a value at a step. A shared value may have one element, or one for each channel.</summary>
    public Lane Load(string name, Value value, string step = "t")
    {
        string cursor = Of(name, value);
        return value.Type.Extent != Extent.Shared ? Lane.Load(value, cursor, $"{StepOffset(value, step)}i")
            : value.Type.Shape.Size == 1 ? new Lane($"Simd.Create({cursor}[0])")
            : Lane.Load(value, cursor, value.Type.Shape.Count == 1 ? "c" : "i");
    }

    /// <summary>Clears the bits after a row's last vector, which no store reaches and an earlier value may have left set.</summary>
    public void ClearTails(string name, Value value)
    {
        if (!value.IsBits || value.Layout.Length % 64 == 0)
            return;
        string cursor = Of(name, value);
        if (kernel.Program.InCycle)
            OncePerSample.Line($"{cursor}[CycleStep * {value.Words} + {value.Words - 1}] = 0;");
        else
            OncePerSample.Line(Code.For("t", value.Steps), $"{cursor}[t * {value.Words} + {value.Words - 1}] = 0;");
    }

    private string Declare(string name, string field, CodeWriter where, string type, string place)
    {
        if (!cursors.TryGetValue(field, out string? cursor))
            where.Line($"{type} {cursors[field] = cursor = Names.Local($"at {name}")} = {place};");
        return cursor;
    }
}
