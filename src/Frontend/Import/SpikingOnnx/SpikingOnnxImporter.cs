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

    public static SpikingImport Import(OnnxFile file, Action<Diagnostic> report)
    {
        (string output, IReadOnlyList<string> head) = Heads.Strip(file.Graph, file.Graph.Output[0].Name);
        RequireKnownOperators(file, output);
        SpikingImport import = FirstConfirmed(file, output, report);
        if (file.Graph.Output.Count > 1)
            report(Catalog.OtherOutputsIgnored.With(file.Graph.Output[0].Name));
        if (head.Count > 0)
            report(Catalog.DroppedHead.With(string.Join(" and ", head)));
        return import;
    }

    /// <summary>If every reading fails, the one that got furthest has the fault to report.</summary>
    private static SpikingImport FirstConfirmed(OnnxFile file, string output, Action<Diagnostic> report)
    {
        int[] dims = InputDims(file);
        int furthest = -1;
        Diagnostic fault = Catalog.SpikingInterface.With($"has an input of shape {Dims.Format(dims)}, where 0 is free");
        foreach (Reading reading in Layouts(dims).Select(layout => new Reading(file, layout, dims)))
        {
            try
            {
                if (reading.Import(output) is not { } import)
                    continue;
                if (Simulation.Confirm(file, output, import, reading.Batch) is { } doubt)
                    report(doubt);
                if (!reading.FoundSteps)
                    report(Catalog.TakenAsOneStep.With(furthest > reading.Progress / 2 ? fault.Message : "no step repeats."));
                return import;
            }
            catch (Exception failure) when (failure is CompileException or InsufficientExecutionStackException)
            {
                if (reading.Progress <= furthest)
                    continue;
                furthest = reading.Progress;
                fault = (failure as CompileException)?.Diagnostics[0] ?? Catalog.NotStepwise.With("one step is too deep");
            }
        }

        throw fault.ToException();
    }

    private static void RequireKnownOperators(OnnxFile file, string output)
    {
        IReadOnlyList<NodeProto> outer = Dependencies.Of(file.Graph, [output]);
        IEnumerable<GraphProto> nested = outer.SelectMany(node => node.Attribute).Select(attribute => attribute.G).OfType<GraphProto>();
        HashSet<string> known = [.. Translator.Operators, .. ConstantFolder.Operators, .. Tracer.Operators];
        Diagnostic[] faults =
        [
            .. outer.Concat(nested.SelectMany(OnnxFile.GraphsIn).SelectMany(graph => graph.Node))
                .Where(node => !known.Contains(node.Operator()))
                .GroupBy(node => node.Operator(), (_, nodes) => Remedies.Unsupported([.. nodes])),
        ];
        if (faults.Length > 0)
            throw new CompileException(faults);
    }

    /// <summary>The shape of the one input, with 0 for an axis of free length.</summary>
    private static int[] InputDims(OnnxFile file) => file.Inputs switch
    {
        [{ Type.TensorType.Shape.Dim: { Count: > 0 and <= Limits.Rank } dims }] =>
            [.. dims.Select(dim => int.CreateSaturating(Math.Max(0, dim.DimValue)))],
        [_] => throw Catalog.SpikingInterface.With("does not give the shape of its input").ToException(),
        var inputs => throw Catalog.SpikingInterface.With($"has {inputs.Count} inputs").ToException(),
    };

    /// <summary>Sequences (time first, batch first, time last, or with no batch), and then static inputs.</summary>
    private static IEnumerable<TensorLayout> Layouts(int[] dims) =>
        from axes in new (int? Batch, int? Time)[] { (1, 0), (0, 1), (0, dims.Length - 1), (null, 0), (0, null), (null, null) }.Distinct()
        let features = dims.Where((_, axis) => axis != axes.Batch && axis != axes.Time).ToArray()
        let layout = new TensorLayout(axes.Batch, axes.Time, features)
        where layout.Rank == dims.Length && features.Length > 0 && !features.Contains(0)
        select layout;
}
