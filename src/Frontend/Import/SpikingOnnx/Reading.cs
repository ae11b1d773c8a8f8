using SnnCompiler.IR;

namespace SnnCompiler.Frontend.Import;

/// <summary>One attempt to recover a file's network, on the assumption that its input has a certain layout.</summary>
internal sealed class Reading
{
    // What an axis of free length is traced with.
    private const int FreeBatch = 3, FreeSteps = 8;

    // Tracing takes time in proportion to the declared sizes, so absurd ones must fail first.
    private const int MaxBatch = 1 << 14, MaxStepSize = 1 << 22, MaxUnbatchedSize = 1 << 18;

    private readonly OnnxFile file;
    private readonly TensorLayout layout;
    private readonly TraceContext context;
    private readonly Tracer tracer;

    /// <param name="file">The model.</param>
    /// <param name="layout">The assumption.</param>
    /// <param name="dims">The input's declared shape, with 0 for an axis of free length.</param>
    public Reading(OnnxFile file, TensorLayout layout, int[] dims)
    {
        int? Length(int? axis, int free) => axis is not { } known ? null : dims[known] > 0 ? dims[known] : free;

        (this.file, this.layout) = (file, layout);
        context = new TraceContext(Length(layout.BatchAxis, FreeBatch) ?? 1, Length(layout.TimeAxis, FreeSteps));
        tracer = new Tracer(context, file.Proto.CalculateSize());
    }

    public int Batch => context.Batch;

    /// <summary>The number of nodes traced so far.</summary>
    public int Progress => tracer.Progress;

    /// <summary>False if the whole file has become one step.</summary>
    public bool FoundSteps { get; private set; }

    private bool IsSequence => layout.TimeAxis is not null;

    /// <summary>Null if the file never takes a single step of what was taken for its time axis.</summary>
    public SpikingImport? Import(string output)
    {
        OnnxValue traced = tracer.Trace(file.Graph, new() { [file.Inputs[0].Name] = Input() }, [output])[0];
        if (IsSequence && !context.IndexesTime)
            return null;
        if (traced is not Traced result || result.Roles.Where(role => role > Role.Batch).ToArray() is not ([] or [Role.Time]))
            throw Fault("the output is not a tensor that follows the input, with one axis each for time and batch");

        TensorLayout gives = LayoutOf(result);
        Series series = gives.TimeAxis is { } time
            ? new Series(result.Term, result.Dims[time], Readout.EveryStep)
            : new Readouts(context.Pool, context.Steps).Find(result.Term)
                ?? throw Fault("the output is not every step, the last step, or a sum or mean over the steps with affine layers after it");
        FoundSteps = context.Steps is not null || series.Steps > 1;

        Term network = new ResetTiming(context.Pool).Apply(series.Term);
        Model model = TermLowering.Lower(file.Name, InputType(), network, new Shape(gives.Features.DefaultIfEmpty(1)), series.Steps);
        return new SpikingImport(model, new FileLayout(layout, gives, series.Readout));
    }

    private static CompileException Fault(string reason) => Catalog.NotStepwise.With(reason).ToException();

    private Traced Input()
    {
        int[] dims = layout.DimsFor(Batch, context.Steps ?? 1);
        Limits.Check("the size of the input", Dims.SizeWithin(dims, int.MaxValue) ?? long.MaxValue, 1, Limits.TensorElements);
        Limits.Check("the batch", Batch, 1, MaxBatch);
        Limits.CheckTimeSteps(context.Steps ?? 1);
        Limits.Check("the size of one step", Dims.Size(layout.Features), 1, layout.BatchAxis is null ? MaxUnbatchedSize : MaxStepSize);
        Role RoleOf(int axis) => axis == layout.TimeAxis ? Role.Time : axis == layout.BatchAxis && Batch > 1 ? Role.Batch : Role.Feature;
        Term input = context.Pool.Make(new Form.Input(), new Shape(layout.Features));
        return new Traced(input, dims, [.. dims.Select((_, axis) => RoleOf(axis))]);
    }

    private TensorType InputType()
    {
        string stated = file.Proto.MetadataProps.FirstOrDefault(entry => entry.Key == SpikingOnnxImporter.InputKindKey)?.Value ?? "";
        Kind kind = Keywords.Parse<Kind>(stated) ?? (IsSequence ? Kind.Sparse : Kind.Dense);
        return new TensorType(new Shape(layout.Features), kind, IsSequence ? Extent.Varying : Extent.Constant);
    }

    /// <summary>A batch of 1 is not traced, so it is taken to be the first axis of that length.</summary>
    private TensorLayout LayoutOf(Traced x)
    {
        int? First(Func<int, bool> matches) => Enumerable.Range(0, x.Rank).Where(matches).Cast<int?>().FirstOrDefault();

        int? time = First(axis => x.Roles[axis] == Role.Time);
        int? batch = layout.BatchAxis is null ? null
            : First(axis => Batch > 1 ? x.Roles[axis] == Role.Batch : axis != time && x.Dims[axis] == 1);
        return new TensorLayout(batch, time, [.. x.Dims.Where((_, axis) => axis != batch && axis != time)]);
    }
}
