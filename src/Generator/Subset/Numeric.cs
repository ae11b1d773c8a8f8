using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace SnnCompiler.Generator;

/// <summary>C#'s arithmetic on int, float and double. Each function gives null for what it does not know.</summary>
internal static class Numeric
{
    public static bool Has(ITypeSymbol? type) =>
        type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Single or SpecialType.System_Double;

    /// <summary>Converts a number to a numeric type, nullable or not, and leaves everything else as it is.</summary>
    public static object? As(object? value, ITypeSymbol? type) => (Widened(value), type) switch
    {
        (double, INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T, TypeArguments: [var inner] }) =>
            As(value, inner),
        (double number, { SpecialType: SpecialType.System_Int32 }) => (object)(int)number,
        (double number, { SpecialType: SpecialType.System_Single }) => (float)number,
        (double number, { SpecialType: SpecialType.System_Double }) => number,
        _ => value,
    };

    public static object? Apply(BinaryOperatorKind kind, object? left, object? right)
    {
        if (left is int m && right is int n && Whole(kind, m, n) is { } whole)
            return unchecked((int)whole);
        if (Widened(left) is not { } a || Widened(right) is not { } b)
            return null;
        if (Real(kind, a, b) is not { } real)
            return Compare(kind, a, b);
        return left is double || right is double ? real : (object)(float)real;
    }

    public static bool IsFunction(IMethodSymbol method) => method.ContainingType.ToDisplayString() is "System.Math" or "System.MathF";

    public static object? Function(IMethodSymbol method, object?[] arguments) => !Has(method.ReturnType) ? null : As(
        (method.Name, arguments.Select(Widened).ToArray()) switch
        {
            (nameof(Math.Abs), [double x]) => Math.Abs(x),
            (nameof(Math.Exp), [double x]) => Math.Exp(x),
            (nameof(Math.Log), [double x]) => Math.Log(x),
            (nameof(Math.Sqrt), [double x]) => Math.Sqrt(x),
            (nameof(Math.Pow), [double x, double y]) => Math.Pow(x, y),
            (nameof(Math.Min), [double x, double y]) => Math.Min(x, y),
            (nameof(Math.Max), [double x, double y]) => Math.Max(x, y),
            _ => null,
        },
        method.ReturnType);

    private static double? Widened(object? value) =>
        value is int or float or double ? Convert.ToDouble(value, CultureInfo.InvariantCulture) : null;

    private static long? Whole(BinaryOperatorKind kind, long a, long b) => kind switch
    {
        BinaryOperatorKind.Add => a + b,
        BinaryOperatorKind.Subtract => a - b,
        BinaryOperatorKind.Multiply => a * b,
        BinaryOperatorKind.Divide => a / b,
        BinaryOperatorKind.Remainder => a % b,
        BinaryOperatorKind.LeftShift => (int)a << (int)b,
        BinaryOperatorKind.RightShift => (int)a >> (int)b,
        _ => null,
    };

    // For these operations, rounding the double result to a float gives exactly the float result.
    private static double? Real(BinaryOperatorKind kind, double a, double b) => kind switch
    {
        BinaryOperatorKind.Add => a + b,
        BinaryOperatorKind.Subtract => a - b,
        BinaryOperatorKind.Multiply => a * b,
        BinaryOperatorKind.Divide => a / b,
        _ => null,
    };

    private static bool? Compare(BinaryOperatorKind kind, double a, double b) => kind switch
    {
        BinaryOperatorKind.Equals => a == b,
        BinaryOperatorKind.NotEquals => a != b,
        BinaryOperatorKind.LessThan => a < b,
        BinaryOperatorKind.LessThanOrEqual => a <= b,
        BinaryOperatorKind.GreaterThan => a > b,
        BinaryOperatorKind.GreaterThanOrEqual => a >= b,
        _ => null,
    };
}
