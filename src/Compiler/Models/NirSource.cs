using SnnCompiler.Frontend.Import;
using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A NIR file.</summary>
internal sealed class NirSource(string path, NirImport import, ModelOptions options) : GraphSource(path, import.Model, options)
{
    // Frames of 1 ms, over the 300 ms that an N-MNIST recording lasts.
    private const int AssumedFrames = 300;

    public override int? TimeSteps => import.HasTimeSteps ? base.TimeSteps : AssumedFrames;

    public static NirSource Import(string path, ModelOptions options) =>
        new(path, NirImporter.Import(path, new NirOptions(options.Dt, options.TimeSteps), options.Report), options);

    protected override Network Build(Dataset? data, TensorType? sample, int? steps) =>
        base.Build(data, sample, steps) with { Dt = import.Dt };
}
