using SnnCompiler.Backends.AnpI;
using SnnCompiler.Frontend.Dsl;
using SnnCompiler.IR;
using SnnCompiler.Passes;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Prepares a small network that fits a chip to learn the answers of one that does not.</summary>
internal static class Distillation
{
    /// <summary>The samples, each labelled with the teacher's answer.</summary>
    public static Dataset Lessons(Dataset samples, Score answers) => new Relabelled(samples, answers.Predictions);

    /// <summary>An untrained network in the chip's arithmetic. Images and frames with too many pixels for the chip are pooled.</summary>
    /// <param name="teacher">The network to imitate.</param>
    /// <param name="samples">What the student will be trained on.</param>
    /// <param name="chip">The chip.</param>
    /// <param name="hidden">The number of hidden neurons, or null for nearly all that the chip has.</param>
    /// <param name="steps">The number of time steps.</param>
    public static Network Student(Network teacher, Dataset samples, ChipDescription chip, int? hidden, int steps)
    {
        InputCoding input = Coding(samples, chip.Limits);
        if (input.Pooled.Size >= chip.Limits.Inputs)
            throw Catalog.CannotPool.With(input.Type.Shape, chip.Name, chip.Limits.Inputs - 1).ToException();

        // A few neurons are left for the next layer's bias.
        int width = hidden ?? Math.Max(1, chip.Limits.Layers[0].Neurons * 125 / 128);
        int classes = teacher.Graph[teacher.Graph.Output].Shape.Size;
        int[] sizes = chip.Limits.Layers.Count > 1 ? [input.Pooled.Size, width, classes] : [input.Pooled.Size, classes];
        Graph graph = Notation.Parse(string.Join('-', sizes), new NotationOptions(teacher.Rule) { TimeSteps = steps });
        var student = new Network(new Model(graph), teacher.Rule)
        {
            Seed = teacher.Seed,

            // The student starts from random weights, even where its teacher was converted.
            Metadata = teacher.Metadata.Where(entry => entry.Key != FineTuning.Key).ToDictionary(),
        };
        return new ChipCompiler(chip, null, _ => { }).ForTraining(student, input);
    }

    private static InputCoding Coding(Dataset samples, ChipLimits chip)
    {
        TensorType type = DataFit.TypeOf(samples);
        var coding = new InputCoding(type, Range: DataFit.RangeOf(samples, type.Shape));
        while (coding.Pooled.Size >= chip.Inputs && type.Shape.Count == 3 && coding.Pool < Math.Min(type.Shape[1], type.Shape[2]))
            coding = coding with { Pool = coding.Pool + 1 };

        // Events are rare, so each one of a square is to count in full.
        return type.Kind == Kind.Spikes && coding.Pool > 1
            ? coding with { Range = new InputRange([0], [1f / (coding.Pool * coding.Pool)]) }
            : coding;
    }

    private sealed class Relabelled(Dataset whole, IReadOnlyList<int> labels) : DatasetView(whole)
    {
        public override int Label(int index) => labels[index];
    }
}
