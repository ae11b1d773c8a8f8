namespace SnnCompiler.Import.Tests.Onnx;

internal static class Closeness
{
    /// <summary>Asserts that no value is further off than a share of the largest expected one.</summary>
    public static void AssertWithin(double share, float[] expected, float[] actual, string what = "the output")
    {
        Assert.Equal(expected.Length, actual.Length);
        double error = expected.Zip(actual, (a, b) => Math.Abs(a - b)).Aggregate(0f, Math.Max), largest = expected.Max(Math.Abs);
        Assert.True(error <= share * largest, $"In {what}, the error is {error} against values up to {largest}.");
    }
}
