namespace SnnCompiler.IR;

/// <summary>Starting values, uniform within <paramref name="Spread"/> of <paramref name="Centre"/>.</summary>
internal sealed record Initializer(float Centre, float Spread = 0)
{
    public static Initializer Zeros { get; } = new(0);

    public static Initializer Ones { get; } = new(1);

    public static Initializer ForFanIn(int fanIn) => new(0, (float)(1 / Math.Sqrt(fanIn)));
}
