using SnnCompiler.Frontend.Dsl;
using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>
/// A float network from an ONNX file, which is calibrated on the data and converted to spikes. <paramref name="import"/> is null where the
/// file leaves sizes free, which only the data can settle.
/// </summary>
internal sealed class OnnxSource(string path, OnnxImport? import, ModelOptions options) : ModelSource(path, options)
{
    public override Shape? InputShape => import?.DataShape;

    public override Shape? ArrayShape => import?.Model.Graph.Input.Shape;

    public override int? TimeSteps => Options.TimeSteps;

    public override bool IsFloat => true;

    /// <summary>
    /// False where a file replaces the weights. They are those of the usual conversion, so only <see cref="ModelSource.Load"/> will do.
    /// </summary>
    public bool HasOwnWeights => Weights is null;

    /// <summary>A file that already spikes is a graph like any other, but keeps its own layout of tensors.</summary>
    public static ModelSource Import(string path, ModelOptions options)
    {
        try
        {
            OnnxImport import = OnnxImporter.Import(path, options.Report);
            return import.Source is null
                ? new GraphSource(path, import.Model, options) { Layout = import.Layout }
                : new OnnxSource(path, import, options);
        }
        catch (CompileException fault) when (fault.Diagnostics.Any(diagnostic => diagnostic.Kind == Catalog.BadOnnxInterface))
        {
            return new OnnxSource(path, null, options);
        }
    }

    /// <summary>Calibrates the float network, and has <paramref name="convert"/> make a model of it.</summary>
    public Network Convert(Dataset? data, Func<CalibratedNetwork, Model> convert)
    {
        CheckShape(data);
        var conversion = new ConversionOptions
        {
            Scaling = Options.InputScaling,
            TimeSteps = Options.TimeSteps,
            Threads = Options.Threads,
            Interpret = Options.Interpret,
            AfterPass = Options.AfterPass,
        };
        OnnxImport settled = import ?? OnnxImporter.Import(Name, Options.Report, data is null ? null : new Shape(data.Shape));
        var calibrated = CalibratedNetwork.Of(settled, data, conversion, Report);
        return new Network(convert(calibrated), Rule)
        {
            Source = calibrated,
            Metadata = new Dictionary<string, string> { [FineTuning.Key] = calibrated.Scaling },
        };
    }

    protected override Network Build(Dataset? data, TensorType? sample, int? steps) =>
        Convert(data, calibrated => calibrated.ToSpiking(Report));

    private void Report(Diagnostic diagnostic) => Options.Report(diagnostic.In(Name));
}
