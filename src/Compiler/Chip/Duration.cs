using SnnCompiler.Backends.AnpI;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>What a mapping scores and costs when it runs for some number of steps.</summary>
internal sealed record Duration(int Steps, int Samples, double Accuracy, double SopsPerSample)
{
    /// <summary>A sequence is cut short, so it must have at least this many steps.</summary>
    public static Duration Measure(Mapping mapping, int steps, Dataset data, int threads)
    {
        using var engine = new ChipEngine(mapping with { TimeSteps = steps }, threads: threads);
        Score score = Runtime.Evaluator.Evaluate(engine, steps < data.Steps ? new Shortened(data, steps) : data);
        return new Duration(steps, score.Samples, score.Accuracy, engine.InferenceCounts.SopsPerSample);
    }

    private sealed class Shortened(Dataset whole, int steps) : DatasetView(whole)
    {
        private readonly int size = ProbeInfo.SizeOf([.. whole.Shape]);

        public override int Steps => steps;

        public override void Read(int index, Span<float> values) => Cut(values, size, all => base.Read(index, all));

        public override void ReadSpikes(int index, Span<ulong> words) =>
            Cut(words, Batch.WordsPerStep(size), all => base.ReadSpikes(index, all));

        private void Cut<T>(Span<T> start, int perStep, Action<Span<T>> read)
        {
            Span<T> all = new T[base.Steps * perStep];
            read(all);
            all[..(steps * perStep)].CopyTo(start);
        }
    }
}
