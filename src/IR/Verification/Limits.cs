namespace SnnCompiler.IR;

/// <summary>Bounds far above real use, so that an absurd input fails with a message before anything is allocated.</summary>
internal static class Limits
{
    public const int TimeSteps = 100_000;
    public const int Rank = 8;
    public const int TensorElements = 1 << 28;
    public const int ElementsOverTime = 1 << 29;
    public const int Nodes = 100_000;
    public const int ExpressionDepth = 200;
    public const int WindowExtent = 1 << 16;

    public static void Check(string what, long value, long least, long most)
    {
        if (value < least || value > most)
            throw Catalog.OverLimit.With(what, value, least, most).ToException();
    }

    public static void CheckTimeSteps(int steps) => Check("the number of time steps", steps, 1, TimeSteps);

    public static void CheckExpressionDepth(int depth) => Check("the depth of an expression", depth, 0, ExpressionDepth);
}
