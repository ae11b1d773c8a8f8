using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>One program while it is written: its graph, where its values lie, and the method that runs its kernels in order.</summary>
internal sealed class Program(
    string phase, Graph graph, Programs programs, LayoutAssignment layouts, EngineMemory memory, EngineSource source)
{
    private readonly Dictionary<string, Value> values = [];
    private readonly Dictionary<string, string> carries = [];

    public string Phase => phase;

    public Graph Graph => graph;

    public Programs Programs => programs;

    public EngineMemory Memory => memory;

    public EngineSource Source => source;

    public CodeWriter Main { get; } = new();

    /// <summary>Whether the kernels that are being written lie on a cycle, and so run at <c>CycleStep</c> only.</summary>
    public bool InCycle { get; set; }

    public bool IsStreaming => graph == programs.Streaming;

    /// <summary>For each dense layer or convolution that has been written, what its gradients can reuse.</summary>
    public Dictionary<(string X, string Weight), EventCount?> Counts { get; } = [];

    public Value this[string node] => values.TryGetValue(node, out Value? value) ? value : values[node] = Place(graph[node]);

    public Layout LayoutOf(Node node) => layouts.Of(graph, node);

    /// <summary>Words for the name of a member that belongs to a node.</summary>
    public string Hint(Node node, string part = "") =>
        $"{phase switch { "Inference" => "infer", "Training" => "train", _ => "stream" }} {node.Name} {part}";

    /// <summary>Whether a reshape leaves its operand where it is.</summary>
    public bool IsAlias(Node node) => node.Op is Op.Reshape && LayoutOf(node).Matches(LayoutOf(graph[node.Operands[0]]));

    /// <summary>A tensor that is 1 at a layout's elements, and 0 in its holes.</summary>
    public string Occupancy(Layout layout) => source.Constant("Cursor<float>", "weight occupancy", $"Occupancy({layout.ToCode()})");

    /// <summary>What a stream's delay keeps from one call to the next.</summary>
    public Value Carry(Node delay)
    {
        Value operand = this[delay.Operands[0]];
        string room = Typed($"AllocateCarry({operand.FloatsPerSample}L * capacity)", operand);
        if (!carries.TryGetValue(delay.Name, out string? field))
            carries[delay.Name] = field = source.Field(operand.Cursor, Hint(delay, "carry"), room);
        return operand with { Field = field };
    }

    /// <summary>Writes a kernel, and runs it on the program's workers.</summary>
    public void Run(string hint, string summary, Action<CodeWriter, Isa> body) =>
        Main.Line($"Run({source.Job(hint, summary, body)}, Crew);");

    /// <summary>Spikes as numbers, which stay valid until the next call; numbers as they are.</summary>
    public Value AsFloats(Node user, Value value)
    {
        if (!value.IsBits)
            return value;
        Value floats = value.As(Kind.Dense);
        floats = floats with { Field = memory.Expanded(floats.FloatsPerSample) };
        var frames = new Frames(this, value);
        Run(Hint(user, "expand"), "Writes spikes out as zeros and ones.", (code, _) =>
        {
            code.Line(frames.Share);
            code.Line(Code.ForShare("frame"), $"Events.Expand({frames.At(value)}, {value.Layout.Length}, {frames.At(floats)});");
        });
        return floats;
    }

    private static string Typed(string floats, Value value) => value.IsBits ? $"{floats}.As<ulong>()" : floats;

    private Value Place(Node node)
    {
        var value = new Value("", node.Type, LayoutOf(node), node.Type.Extent == Extent.Varying ? graph.TimeSteps : 1);
        string Own(string floats) => source.Field(value.Cursor, Hint(node), Typed(floats, value));
        return value with
        {
            Field = node.Op is Op.Parameter ? memory.Parameter(node.Name)
                : IsAlias(node) ? this[node.Operands[0]].Field
                : graph.Gradients.FirstOrDefault(gradient => gradient.Value == node.Name) is { } bound ? memory.Gradient(bound.Key)
                : node.Type.Extent == Extent.Shared ? Own($"Allocate<float>({value.Row})")
                : node.Buffer is { } buffer ? Own(memory.Buffer(buffer, value.FloatsPerSample))
                : Own($"Allocate<float>({value.FloatsPerSample}L * capacity)"),
        };
    }
}
