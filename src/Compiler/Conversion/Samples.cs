using SnnCompiler.IR;
using SnnCompiler.Runtime;

namespace SnnCompiler.Compiler;

/// <summary>Static labelled samples in memory, one after another.</summary>
internal sealed record Samples(float[] Values, int[] Labels)
{
    private const int MostSamples = 1000, MostValues = 1 << 25;

    public int Count => Labels.Length;

    public int Size => Values.Length / Count;

    /// <summary>A slice for calibration: a fixed draw from all of the data, which may be sorted by class.</summary>
    public static Samples Drawn(Dataset data, Shape input)
    {
        int[] order = [.. Enumerable.Range(0, data.Count)];
        new SplitMix(0).Permute(order);
        return Read(data, input, [.. order.Take(ChunkOf(input))]);
    }

    /// <summary>All of the data, a part at a time.</summary>
    public static IEnumerable<Samples> Chunks(Dataset data, Shape input) =>
        Enumerable.Range(0, data.Count).Chunk(ChunkOf(input)).Select(indices => Read(data, input, indices));

    public Samples Take(int count) => count >= Count ? this : new(Values[..(count * Size)], Labels[..count]);

    private static int ChunkOf(Shape input) => Math.Clamp(MostValues / input.Size, 1, MostSamples);

    private static Samples Read(Dataset data, Shape input, int[] indices)
    {
        var shape = new Shape(data.Shape);
        if (data.Steps != 1 || shape.Size != input.Size || indices.Length == 0)
        {
            string found = indices.Length == 0 ? "no samples" : data.Steps == 1 ? $"samples of {shape}" : $"sequences of {shape}";
            throw Catalog.DataDoesNotFitModel.With(input, found).ToException();
        }

        float[] values = new float[indices.Length * input.Size];
        for (int i = 0; i < indices.Length; i++)
            data.Read(indices[i], values.AsSpan(i * input.Size, input.Size));
        return new Samples(values, [.. indices.Select(data.Label)]);
    }
}
