using SnnCompiler.IR;

namespace SnnCompiler.Backends.Cpu;

/// <summary>Small pieces of C#.</summary>
internal static class Code
{
    public const string Optimize = "[MethodImpl(MethodImplOptions.AggressiveOptimization)]";

    public static string Float(float value) => Numbers.Format(value) switch
    {
        "inf" => "float.PositiveInfinity",
        "-inf" => "float.NegativeInfinity",
        "nan" => "float.NaN",
        var digits => $"{digits}f",
    };

    public static string Bool(bool value) => value ? "true" : "false";

    public static string List<T>(IEnumerable<T> items) => $"[{string.Join(", ", items)}]";

    /// <summary>" + n", " - n", or nothing for 0.</summary>
    public static string Plus(long n) => n == 0 ? "" : n > 0 ? $" + {n}" : $" - {-n}";

    public static string Times(string value, long factor) => factor == 1 ? value : $"{value} * {factor}";

    public static string Load(string cursor, object offset) => $"Simd.LoadUnsafe(ref {cursor}[{offset}])";

    public static string Store(string vector, string cursor, object offset) => $"Simd.StoreUnsafe({vector}, ref {cursor}[{offset}]);";

    public static string For(string variable, object end) => $"for (nint {variable} = 0; {variable} < {end}; {variable}++)";

    public static string ForVectors(string variable, object end) => $"for (nint {variable} = 0; {variable} < {end}; {variable} += V.Count)";

    /// <summary>Declares <c>first</c> and <c>end</c>, a worker's share of some items.</summary>
    public static string Share(object items) => $"(int first, int end) = worker.Share({items});";

    public static string ForShare(string variable) => $"for (nint {variable} = first; {variable} < end; {variable}++)";
}
