namespace SnnCompiler.Compiler;

/// <summary>A float model's output for some samples, and their labels.</summary>
internal sealed record Scores(float[] Values, int[] Labels)
{
    public int[] Predictions { get; } = [.. Values.Chunk(Values.Length / Labels.Length).Select(scores => Winner(scores))];

    public double Accuracy => Predictions.Zip(Labels).Average(pair => pair.First == pair.Second ? 1.0 : 0);

    public int Classes => Values.Length / Labels.Length;

    /// <summary>The mean cross-entropy. A label that the model has no class for adds nothing.</summary>
    public double Loss => Values.Chunk(Classes).Zip(Labels, (scores, label) =>
    {
        float top = scores.Max();
        return label < Classes ? Math.Log(scores.Sum(score => Math.Exp(score - top))) + top - scores[label] : 0;
    }).Average();

    /// <summary>The first largest score.</summary>
    public static int Winner(ReadOnlySpan<float> scores)
    {
        int best = 0;
        for (int k = 1; k < scores.Length; k++)
            best = scores[k] > scores[best] ? k : best;
        return best;
    }
}
