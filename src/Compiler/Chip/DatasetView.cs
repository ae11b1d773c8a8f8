using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>A data set that is another one, except in what it overrides.</summary>
internal abstract class DatasetView(Dataset whole) : Dataset
{
    public override int Count => whole.Count;

    public override InputKind Kind => whole.Kind;

    public override IReadOnlyList<int> Shape => whole.Shape;

    public override int Steps => whole.Steps;

    public override IReadOnlyList<string> Classes => whole.Classes;

    public override int Label(int index) => whole.Label(index);

    public override void Read(int index, Span<float> values) => whole.Read(index, values);

    public override void ReadSpikes(int index, Span<ulong> words) => whole.ReadSpikes(index, words);
}
