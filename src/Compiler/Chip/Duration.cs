using SnnCompiler.Backends.AnpI;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>What a mapping scores and costs when it runs for some number of steps.</summary>
internal sealed record Duration(int Steps, int Samples, double Accuracy, double SopsPerSample)
{
    /// <summary>Runs up to <paramref name="most"/> samples from all over the data. A sequence is cut short, so it must have this many steps.</summary>
    public static Duration Measure(Mapping mapping, int steps, Dataset data, int most, int threads)
    {
        using var engine = new ChipEngine(mapping with { TimeSteps = steps }, threads: threads);
        Score score = Runtime.Evaluator.Evaluate(engine, new Excerpt(data, Math.Min(most, data.Count), Math.Min(steps, data.Steps)));
        return new Duration(steps, score.Samples, score.Accuracy, engine.InferenceCounts.SopsPerSample);
    }

    private sealed class Excerpt(Dataset whole, int count, int steps) : DatasetView(whole)
    {
        private readonly int size = ProbeInfo.SizeOf([.. whole.Shape]);

        public override int Count => count;

        public override int Steps => steps;

        public override void Read(int index, Span<float> values) => Cut(values, size, all => base.Read(index, all));

        public override void ReadSpikes(int index, Span<ulong> words) => Cut(words, Batch.WordsPerStep(size), all => base.ReadSpikes(index, all));

        protected override int Source(int index) => (int)((long)index * Whole.Count / count);

        private void Cut<T>(Span<T> start, int perStep, Action<Span<T>> read)
        {
            Span<T> all = steps == Whole.Steps ? start : new T[Whole.Steps * perStep];
            read(all);
            all[..(steps * perStep)].CopyTo(start);
        }
    }
}
