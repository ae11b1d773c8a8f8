using SnnCompiler.Frontend.Import.Schema;

namespace SnnCompiler.Frontend.Import;

/// <summary>Loop and Scan over time. The body is traced once, with a state for each value that it carries.</summary>
/// <param name="context">The reading that the loop is part of.</param>
/// <param name="trace">Gives a nested graph's outputs for its inputs.</param>
internal sealed class LoopRules(TraceContext context, Func<GraphProto, IReadOnlyList<OnnxValue>, IReadOnlyList<OnnxValue>> trace)
{
    public IReadOnlyList<OnnxValue> Loop(Call call)
    {
        if (call.Optional(0)?.ToInts() is not [var steps] || call.Optional(1) is { Values: not [1] })
            throw TraceContext.Fault(call, $"has no fixed number of steps");
        context.RequireSteps(call, steps);
        OnnxValue[] start = [.. call.Inputs.Skip(2).Select((_, k) => call[k + 2])];
        OnnxValue[] results = Run(call, [new StepNumber([]), ConstantTensor.Scalar(1, ElementType.Bool)], start, [], conditions: 1);
        return [.. results.Select((result, k) => k < start.Length ? result : context.Lift(call, result).WithNew(0, steps, Role.Time))];
    }

    public IReadOnlyList<OnnxValue> Scan(Call call)
    {
        int carried = call.Inputs.Count - call.Node.Int("num_scan_inputs", 0);
        call.Node.Require(carried >= 0 && carried < call.Inputs.Count, $"has no input to scan");
        int[] directions = [.. call.Node.Ints("scan_input_directions") ?? [], .. call.Node.Ints("scan_output_directions") ?? []];
        if (directions.Any(direction => direction != 0))
            throw TraceContext.Fault(call, $"runs backwards in time");

        int Axis(string attribute, int k, int rank) => call.Node.Axis(call.Node.Ints(attribute)?.ElementAtOrDefault(k) ?? 0, rank);
        OnnxValue Step(OnnxValue series, int k) =>
            series is Traced x && Axis("scan_input_axes", k, x.Rank) is var axis && x.Roles[axis] == Role.Time
            ? x.Without(axis) : throw TraceContext.Fault(call, $"scans something other than the steps of the input");
        OnnxValue Series(Traced x, int k) => x.WithNew(Axis("scan_output_axes", k, x.Rank + 1), context.Steps ?? 1, Role.Time);

        context.IndexesTime = true;
        OnnxValue[] results = Run(call, [], [.. call.All.Take(carried)], [.. call.All.Skip(carried).Select(Step)], conditions: 0);
        return [.. results.Select((result, k) => k < carried ? result : Series(context.Lift(call, result), k - carried))];
    }

    /// <summary>Whether the body only writes each step's result into a carried value.</summary>
    private static bool Collects(GraphProto body, string output)
    {
        foreach (NodeProto node in body.Node.Reverse().Where(node => node.Output.Contains(output)))
        {
            if (node is not { OpType: "Identity", Input: [var source] })
                return node.OpType is "ScatterND" or "SequenceInsert";
            output = source;
        }

        return false;
    }

    /// <summary>The final carried values, and then one step of each other output.</summary>
    private OnnxValue[] Run(Call call, OnnxValue[] before, OnnxValue[] start, OnnxValue[] after, int conditions)
    {
        GraphProto? body = call.Node.Find("body")?.G;
        call.Node.Require(body is not null && body.Output.Count >= conditions + start.Length, $"has no body that fits its inputs");
        if (context.IsInLoop)
            throw TraceContext.Fault(call, $"lies inside another loop");

        Traced?[] states = [.. start.Select((value, k) => Collects(body, body.Output[conditions + k].Name) ? null : State(call, value))];
        context.IsInLoop = true;
        IReadOnlyList<OnnxValue> outputs = trace(body, [.. before, .. states.Zip(start, (state, value) => state ?? value), .. after]);
        context.IsInLoop = false;
        if (outputs.Take(conditions).Any(condition => condition is not ConstantTensor { Values: [1] }))
            throw TraceContext.Fault(call, $"may stop early");

        OnnxValue[] results = [.. outputs.Skip(conditions)];
        foreach ((int k, Traced? state) in states.Index())
        {
            if (state is null)
                continue;
            Traced next = context.Lift(call, results[k], state.Roles);
            if (Dims.Size(next.SampleDims) != Dims.Size(state.SampleDims))
                throw TraceContext.Fault(call,
                    $"carries a value that starts as {Dims.Format(state.Dims)} and becomes {Dims.Format(next.Dims)}");
            state.Term.Next = next.Term;
            results[k] = next with { Term = context.Pool.Make(new Form.At((context.Steps ?? 1) - 1), next.Term.Shape, next.Term) };
        }

        return results;
    }

    private Traced State(Call call, OnnxValue start) => context.Lift(call, start) is { Term.Values: not null } initial
        ? initial with { Term = context.Pool.State(Traced.ShapeOf(initial.Dims, initial.Roles), initial.Term) }
        : throw TraceContext.Fault(call, $"starts a state from the data");
}
