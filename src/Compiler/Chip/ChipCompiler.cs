using SnnCompiler.Backends.AnpI;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Takes a network to a chip.</summary>
/// <param name="chip">The chip.</param>
/// <param name="calibration">Samples that settle the input's range, and for a float network its thresholds and number of steps.</param>
/// <param name="report">Hears of each approximation.</param>
internal sealed class ChipCompiler(ChipDescription chip, Dataset? calibration, Action<Diagnostic> report)
{
    public static IReadOnlyList<OutputFile> Files(Mapping mapping) =>
        [.. MappingWriter.Files(mapping).Select(file => new OutputFile(file.Name, file.Content))];

    /// <summary>Loads a model. A float one is converted straight to the chip's neurons.</summary>
    public Network Load(ModelSource source)
    {
        if (source is not OnnxSource { HasOwnWeights: true } onnx)
            return source.Load(calibration);
        ModelOptions options = source.Options;
        return Blame.On(source.Name, () => onnx.Convert(
            calibration, calibrated => ChipConversion.Convert(calibrated, chip, calibration, options.TimeSteps, options.Threads)));
    }

    /// <param name="network">A spiking network.</param>
    /// <param name="forLearning">Whether the chip will train it.</param>
    /// <param name="after">Sees the model after each pass but the last.</param>
    public Mapping Map(Network network, bool forLearning = false, Action<string, Model>? after = null)
    {
        FittedNetwork fitted = Fit(network, isTrainedNext: forLearning, after);
        Mapping mapping = Mapper.Map(fitted, chip, forLearning) with { Metadata = network.Metadata };
        foreach ((DenseLayer real, MappedLayer whole) in fitted.Network.Layers.Zip(mapping.Layers))
        {
            if (real.Drive?.Max(Math.Abs) * whole.Scale is float units and <= 0.5f)
            {
                report(Catalog.AuxiliaryRounded.With(real.Name, units));
                mapping = mapping with { RewriteExact = false };
            }
        }

        return mapping;
    }

    /// <summary>The network as the chip will compute it, to be trained on the CPU.</summary>
    public Network ForTraining(Network network, InputCoding? input = null)
    {
        Perceptron fitted = Fit(network, isTrainedNext: true).Network;
        return network with { Model = Quantize.ForTraining(fitted with { Input = input ?? fitted.Input }, chip.Limits, network.Rule) };
    }

    private FittedNetwork Fit(Network network, bool isTrainedNext, Action<string, Model>? after = null)
    {
        InputRange? range = calibration is null ? null : DataFit.RangeOf(calibration, network.Graph.Input.Shape);
        FittedNetwork fitted = ChipPipeline.Fit(network.Complete(), chip.Limits, range, after);

        // What is trained next is what is deployed, so it no longer matters how close it came.
        if (isTrainedNext)
            return fitted with { Approximations = [] };
        foreach (Diagnostic approximation in fitted.Approximations)
            report(approximation);
        return fitted;
    }
}
