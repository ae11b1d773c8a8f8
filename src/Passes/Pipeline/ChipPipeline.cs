using SnnCompiler.IR;

namespace SnnCompiler.Passes;

/// <summary>A network in the chip's form but still in real numbers, with all that was only approximated on the way.</summary>
internal sealed record FittedNetwork(Perceptron Network, IReadOnlyList<Diagnostic> Approximations)
{
    public bool IsExact => Approximations.Count == 0;
}

/// <summary>The passes that take a spiking model with all its weights to a chip, in order.</summary>
internal static class ChipPipeline
{
    /// <param name="chip">The chip.</param>
    /// <param name="range">The range of the input, if it has to be encoded and is not 0 to 1.</param>
    /// <param name="report">Is told of each approximation.</param>
    public static IReadOnlyList<Pass> Passes(ChipLimits chip, InputRange? range, Action<Diagnostic> report) =>
    [
        new(EncodeSpikes.Name, model => EncodeSpikes.Run(model, range)),
        new(AftToAuxiliary.Name, model => AftToAuxiliary.Run(model, report)),

        // Neurons that differed within a layer are alike once it is unrolled, so only then can their threshold be rewritten.
        new(UnrollDense.Name, model => AftToAuxiliary.Run(UnrollDense.Read(model, chip, report).ToModel(), report)),
        new(Quantize.Name, model => Quantize.Run(UnrollDense.Read(model, chip, report), chip)),
    ];

    /// <summary>Runs all passes but the last, after which a network can be quantised for inference or for learning.</summary>
    public static FittedNetwork Fit(Model model, ChipLimits chip, InputRange? range = null, Action<string, Model>? after = null)
    {
        List<Diagnostic> approximations = [];
        Model rewritten = Passes(chip, range, approximations.Add).TakeWhile(pass => pass.Name != Quantize.Name).Run(model, after);
        return new FittedNetwork(UnrollDense.Read(rewritten, chip, approximations.Add), approximations);
    }
}
