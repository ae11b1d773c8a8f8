using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>A fused kernel's loops over samples, vectors and steps, and its cursors, each declared as far out as it can be.</summary>
internal sealed class LoopNest(ElementwiseKernel kernel, Isa isa)
{
    private const int PrefetchDistance = 256;

    private readonly HashSet<(string Field, string Offset)> prefetched = [];
    private readonly Dictionary<string, string> cursors = [];
    private readonly int steps = kernel.Graph.TimeSteps;
    private string? savings;
    private int saved;

    public Identifiers Names { get; } = new();

    public CodeWriter OncePerWorker { get; } = new();

    public CodeWriter OncePerSample { get; } = new();

    public Stage Before { get; } = new();

    public Stage Forward { get; } = new();

    public Stage Reverse { get; } = new();

    public Stage After { get; } = new();

    /// <summary>The offset of a step's copy, to put before an offset within the copy.</summary>
    public static string StepOffset(Value value, string step) =>
        value.Steps == 1 ? "" : $"{step} * {value.Row * (value.IsBits ? 64L : 1)} + ";

    public string Of(string name, Value value)
    {
        CodeWriter where = value.Type.Extent == Extent.Shared ? OncePerWorker : OncePerSample;
        return Declare(name, value.Field, where, value.Cursor, value.Sample("sample"), null);
    }

    /// <summary>A worker's own memory. <paramref name="fill"/> gets the cursor when it is first asked for.</summary>
    public string OfWorker(string name, string field, string type = "Cursor<float>", Action<string>? fill = null) =>
        Declare(name, field, OncePerWorker, type, $"{field}[worker.Index]", fill);

    /// <summary>A scan jumps from step to step, which hides its streams from the processor's own prefetcher.</summary>
    public void Prefetch(string name, Value value, string offset)
    {
        if (value is not { IsBits: false, Steps: > 1 } || !kernel.HasScan || !prefetched.Add((value.Field, offset)))
            return;

        // Far enough ahead of a short row lies the next sample.
        string place = $"{Of(name, value)} + ({StepOffset(value, "t")}{offset}";
        Forward.Code.Line(value.Layout.Length > PrefetchDistance
            ? $"Moves.Prefetch({place} + {PrefetchDistance}));"
            : $"Moves.PrefetchFar({place} + {value.PerSample}));");
    }

    /// <summary>Room for one more vector that the forward sweep keeps for the reverse one.</summary>
    public (string Cursor, string Offset) SavingPlace()
    {
        string Allocate() => $"AllocatePerWorker<float>({(long)saved * steps * isa.Unit})";
        savings ??= kernel.Program.Source.Field("PerWorker<float>", kernel.Program.Hint(kernel.Results[0], $"saved {isa.Name}"), Allocate);
        return (OfWorker("saved", savings), $"t * {isa.Unit}{Code.Plus((long)saved++ * steps * isa.Unit)}");
    }

    /// <summary>Clears the bits after a row's last vector, which no store reaches and an earlier value may have left set.</summary>
    public void ClearTails(string name, Value value)
    {
        if (!value.IsBits || value.Layout.Length % 64 == 0)
            return;
        string cursor = Of(name, value);
        using (OncePerSample.Block(kernel.Program.InCycle ? null : Code.For("t", value.Steps)))
            OncePerSample.Line($"{cursor}[t * {value.Words} + {value.Words - 1}] = 0;");
    }

    /// <summary>Takes a sample's memory back from the other cores in one sweep, which is far quicker than store by store.</summary>
    public void Reclaim(string name, Value value)
    {
        if (!value.IsBits && !kernel.IsShared && !kernel.Program.InCycle)
            OncePerSample.Line("if (worker.Count > 1)", $"{Of(name, value)}.Take({value.PerSample}).Clear();");
    }

    /// <summary>Puts it all together, for <paramref name="ways"/> vectors at a time.</summary>
    public void Write(CodeWriter code, int ways)
    {
        Layout layout = kernel.Layout;
        code.Append(OncePerWorker);
        if (kernel.Program.InCycle)
            code.Line("nint t = CycleStep;");
        code.Line(Code.Share(kernel.IsShared ? $"{layout.Pixels}, {layout.Pitch}" : "Batch.Count"));
        using IDisposable? samples = code.Block(kernel.IsShared ? null : Code.ForShare("sample"));
        code.Append(OncePerSample);
        (string first, string end) = kernel.IsShared ? ("first", "end") : ("0", $"{layout.Length}");
        using IDisposable? vectors = code.Block($"for (nint i = {first}; i < {end}; i += {Code.Times("V.Count", ways)})");
        Before.Write(code, null);
        Forward.Write(code, kernel.Program.InCycle ? null : Code.For("t", steps));
        Reverse.Write(code, $"for (nint t = {steps - 1}; t >= 0; t--)");
        After.Write(code, null);
    }

    private string Declare(string name, string field, CodeWriter where, string type, string place, Action<string>? fill)
    {
        if (cursors.TryGetValue(field, out string? cursor))
            return cursor;
        where.Line($"{type} {cursors[field] = cursor = Names.Local($"at {name}")} = {place};");
        fill?.Invoke(cursor);
        return cursor;
    }

    internal sealed class Stage
    {
        public CodeWriter Code { get; } = new();

        /// <summary>What ends each step: the new values of the states.</summary>
        public CodeWriter Ending { get; } = new();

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
