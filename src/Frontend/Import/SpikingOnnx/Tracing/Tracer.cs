using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>Runs an ONNX graph on symbols: what does not depend on the input is computed, and the rest becomes terms.</summary>
internal sealed class Tracer(TraceContext context, long fileSize)
{
    // A small file must not be able to fill the memory, but an unrolled one may prepare its weights anew at each step.
    private const int MaxFolded = 1 << 25, FoldedPerByte = 32;

    private readonly TimeRules time = new(context);
    private readonly LayerBridge layers = new(context);
    private long folded;

    /// <summary>The operators that a file which spikes may use, beside those of a float network.</summary>
    public static IEnumerable<string> Operators =>
        ElementRules.Operators.Concat(TimeRules.Operators).Concat(["If", "Loop", "Scan"]).Except(Translator.Operators)
            .Order(StringComparer.Ordinal);

    /// <summary>The number of nodes traced so far, which shows how far a failed reading got.</summary>
    public int Progress { get; private set; }

    public IReadOnlyList<OnnxValue> Trace(GraphProto graph, Dictionary<string, OnnxValue> values, IReadOnlyList<string> outputs)
    {
        foreach (TensorProto tensor in graph.Initializer)
            values[tensor.Name] = TensorReader.Read(tensor);
        foreach (NodeProto node in Dependencies.Of(graph, outputs))
        {
            var call = new Call(node, [.. node.Input.Select(name =>
                name.Length == 0 ? null : values.GetValueOrDefault(name) ?? throw node.Malformed($"reads '{name}', which has no value"))]);
            foreach ((string name, OnnxValue value) in node.Output.Zip(Apply(call, values)))
            {
                values[name] = value;
                folded += value is ConstantTensor constant && !ShapeRules.Reshapes.Contains(node.OpType) ? constant.Values.Length : 0;
                Limits.Check("the number of values that constant nodes compute", folded, 0, MaxFolded + (FoldedPerByte * fileSize));
            }

            Progress++;
        }

        return [.. outputs.Select(name =>
            values.GetValueOrDefault(name) ?? throw Catalog.NotStepwise.With($"no node gives the output '{name}'").ToException())];
    }

    private static GraphProto Branch(Call call) =>
        call.Node.Find(call.Constant(0).Values is [0] ? "else_branch" : "then_branch")?.G ?? throw call.Node.Malformed($"lacks a branch");

    private IReadOnlyList<OnnxValue> Apply(Call call, Dictionary<string, OnnxValue> values)
    {
        IReadOnlyList<OnnxValue> Nested(GraphProto graph, IReadOnlyList<OnnxValue> inputs)
        {
            call.Node.Require(graph.Input.Count == inputs.Count, $"gives {inputs.Count} inputs to a graph that takes {graph.Input.Count}");
            var scope = new Dictionary<string, OnnxValue>(values);
            foreach ((ValueInfoProto input, OnnxValue value) in graph.Input.Zip(inputs))
                scope[input.Name] = value;
            return Trace(graph, scope, [.. graph.Output.Select(output => output.Name)]);
        }

        string name = call.Node.Operator();
        bool isReshape = ShapeRules.Reshapes.Contains(name);
        return ConstantFolder.Fold(call) ?? name switch
        {
            "Loop" => new LoopRules(context, Nested).Loop(call),
            "Scan" => new LoopRules(context, Nested).Scan(call),
            "If" => Nested(Branch(call), []),
            "Identity" or "CastLike" => [call[0]],
            "Cast" when call[0] is StepNumber => [call[0]],
            _ when isReshape && call[0] is Traced x => [Reshaping.Apply(context, call, x, ShapeRules.Reshaped(call))],
            _ when isReshape => [call[0] with { Dims = ShapeRules.Reshaped(call) }],
            _ when ElementRules.Operators.Contains(name) => [ElementRules.Apply(context, call)],
            _ => time.Apply(call) ?? layers.Apply(WithData(call)),
        };
    }

    /// <summary>A layer's data may be constant, as the spikes before the first step are.</summary>
    private Call WithData(Call call)
    {
        Traced? like = call.Inputs.OfType<Traced>().FirstOrDefault();
        if (call.Inputs.Any(input => input is not (null or Traced or ConstantTensor)))
            throw TraceContext.Fault(call, $"computes with the number of the step, or with a list");
        return call.Node.OpType == "Concat" ? call with { Inputs = [.. call.All.Select(part => context.Lift(call, part, like?.Roles))] }
            : like is null ? call with { Inputs = [context.Lift(call, call[0]), .. call.Inputs.Skip(1)] }
            : call;
    }
}
