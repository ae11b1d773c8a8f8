using SnnCompiler.Frontend.Import.Schema;
using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>A network recovered from an ONNX file that already spikes, and how that file lays out its tensors.</summary>
internal sealed record SpikingImport(Model Model, FileLayout Layout);

/// <summary>
/// Imports an ONNX file whose neurons are plain arithmetic, unrolled or in a loop. Nothing in such a file marks the time axis, so each
/// usual layout is tried in turn: the graph is traced into terms, its steps are rolled into one, and simulation confirms the result.
/// </summary>
internal static class SpikingOnnxImporter
{
    /// <summary>The metadata in which an export says whether its input holds spikes.</summary>
    public const string InputKindKey = "snnc.input_kind";

    // What an axis of free length is traced with.
    private const int FreeBatch = 3, FreeSteps = 8;

    private const int MaxStepSize = 1 << 22;

    public static SpikingImport Import(OnnxFile file, Action<Diagnostic> report)
    {
        (string output, IReadOnlyList<string> head) = Heads.Strip(file.Graph, file.Graph.Output[0].Name);
        RequireKnownOperators(file, output);
        int[] dims = InputDims(file);

        (int Progress, CompileException Fault) furthest = (-1, Catalog.SpikingInterface.With($"has an input of shape {Dims.Format(dims)}, where 0 is free").ToException());
        foreach (TensorLayout layout in Layouts(dims))
        {
            int batch = layout.BatchAxis is not { } b ? 1 : dims[b] > 0 ? dims[b] : FreeBatch;
            var context = new TraceContext(batch, layout.TimeAxis is not { } t ? null : dims[t] > 0 ? dims[t] : FreeSteps);
            var tracer = new Tracer(context, file.Proto.CalculateSize());
            try
            {
                if (Read(file, output, layout, context, tracer) is not { } import)
                    continue;
                Diagnostic?[] notes =
                [
                    Simulation.Confirm(file, output, import, batch),
                    layout.TimeAxis is null && context.Steps is null && import.Model.Graph.TimeSteps == 1
                        ? Catalog.TakenAsOneStep.With(furthest.Progress > tracer.Progress / 2 ? furthest.Fault.Diagnostics[0].Message : "no step repeats. Export a forward pass over all steps.")
                        : null,
                    file.Graph.Output.Count > 1 ? Catalog.OtherOutputsIgnored.With(file.Graph.Output[0].Name) : null,
                    head.Count > 0 ? Catalog.DroppedHead.With(string.Join(" and ", head)) : null,
                ];
                notes.OfType<Diagnostic>().ToList().ForEach(report);
                return import;
            }
            catch (Exception fault) when (fault is CompileException or InsufficientExecutionStackException)
            {
                if (tracer.Progress > furthest.Progress)
                    furthest = (tracer.Progress, fault as CompileException ?? Catalog.NotStepwise.With("one step is too deep").ToException());
            }
        }

        throw furthest.Fault;
    }

    private static void RequireKnownOperators(OnnxFile file, string output)
    {
        IEnumerable<NodeProto> nodes = Dependencies.Of(file.Graph, [output]).SelectMany(node =>
            node.Attribute.Where(attribute => attribute.G is not null).SelectMany(attribute => OnnxFile.GraphsIn(attribute.G)).SelectMany(graph => graph.Node).Prepend(node));
        HashSet<string> known = [.. Translator.Operators, .. ConstantFolder.Operators, .. Tracer.Operators];
        Diagnostic[] faults = [.. nodes.GroupBy(node => node.Operator())
            .Where(group => !known.Contains(group.Key)).Select(group => Remedies.Unsupported([.. group]))];
        if (faults.Length > 0)
            throw new CompileException(faults);
    }

    /// <summary>The shape of the one input, with 0 for an axis of free length.</summary>
    private static int[] InputDims(OnnxFile file) => file.Inputs is [{ Type.TensorType.Shape.Dim: { Count: > 0 and <= Limits.Rank } dims }]
        ? [.. dims.Select(dim => int.CreateSaturating(Math.Max(0, dim.DimValue)))]
        : throw Catalog.SpikingInterface.With(file.Inputs.Count == 1 ? "does not give the shape of its input" : $"has {file.Inputs.Count} inputs").ToException();

    /// <summary>Sequences (time first, batch first, time last, or with no batch), and then static inputs.</summary>
    private static IEnumerable<TensorLayout> Layouts(int[] dims) =>
        from axes in new (int? Batch, int? Time)[] { (1, 0), (0, 1), (0, dims.Length - 1), (null, 0), (0, null), (null, null) }.Distinct()
        let features = dims.Where((_, axis) => axis != axes.Batch && axis != axes.Time).ToArray()
        let layout = new TensorLayout(axes.Batch, axes.Time, features)
        where layout.Rank == dims.Length && features.Length > 0 && !features.Contains(0)
        select layout;

    /// <summary>Null if the file never takes a single step of what was taken for its time axis.</summary>
    private static SpikingImport? Read(OnnxFile file, string output, TensorLayout layout, TraceContext context, Tracer tracer)
    {
        int[] dims = layout.DimsFor(context.Batch, context.Steps ?? 1);
        Limits.Check("the size of the input", Dims.SizeWithin(dims, int.MaxValue) ?? long.MaxValue, 1, Limits.TensorElements);
        Limits.Check("the size of one step of the input", Dims.Size(layout.Features), 1, MaxStepSize);
        Role[] roles = [.. dims.Select((length, axis) => axis == layout.TimeAxis ? Role.Time : axis == layout.BatchAxis && length > 1 ? Role.Batch : Role.Feature)];
        var shape = new Shape(layout.Features);
        var input = new Traced(context.Pool.Make(new Form.Input(), shape), dims, roles);
        OnnxValue result = tracer.Trace(file.Graph, new() { [file.Inputs[0].Name] = input }, [output])[0];
        if (layout.TimeAxis is not null && !context.IndexesTime)
            return null;
        if (result is not Traced traced || traced.Roles.Any(role => role > Role.Time) || traced.Roles.Count(role => role == Role.Time) > 1)
            throw Catalog.NotStepwise.With("the output is not a tensor that follows the input, with one axis each for time and batch").ToException();

        int? Axis(Func<int, bool> matches) => Enumerable.Range(0, traced.Rank).Where(matches).Cast<int?>().FirstOrDefault();
        int? time = Axis(axis => traced.Roles[axis] == Role.Time);
        int? batch = layout.BatchAxis is null ? null
            : Axis(axis => context.Batch > 1 ? traced.Roles[axis] == Role.Batch : traced.Roles[axis] == Role.Feature && traced.Dims[axis] == 1);
        Series series = (time is null ? new Readouts(context.Pool, context.Steps).Find(traced.Term) : new(traced.Term, traced.Dims[time.Value], Readout.EveryStep))
            ?? throw Catalog.NotStepwise.With("the output is not every step, the last step, or a sum or mean over the steps with affine layers after it").ToException();

        var gives = new TensorLayout(batch, time, [.. traced.Dims.Where((_, axis) => axis != batch && axis != time)]);
        var type = new TensorType(shape, InputKind(file, layout), layout.TimeAxis is null ? Extent.Constant : Extent.Varying);
        Term network = new ResetTiming(context.Pool).Apply(series.Term);
        return new(TermLowering.Lower(file.Name, type, network, new Shape(gives.Features.DefaultIfEmpty(1)), series.Steps), new(layout, gives, series.Readout));
    }

    private static Kind InputKind(OnnxFile file, TensorLayout layout) =>
        Keywords.Parse<Kind>(file.Proto.MetadataProps.FirstOrDefault(entry => entry.Key == InputKindKey)?.Value ?? "")
        ?? (layout.TimeAxis is null ? Kind.Dense : Kind.Sparse);
}
