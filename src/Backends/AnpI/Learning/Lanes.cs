using System.Numerics;
using System.Runtime.CompilerServices;
using SnnCompiler.IR;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// The operations on vectors that the backward graph of a chip's neuron can have, each under its name in <see cref="UnaryOp"/> or
/// <see cref="BinaryOp"/>.
/// </summary>
internal static class Lanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static Vector<float> Constant(float value) => new(value);

    [MethodImpl(Inline)]
    public static Vector<float> Load(float[] values, int index) => Vector.LoadUnsafe(ref values[index]);

    [MethodImpl(Inline)]
    public static void Store(Vector<float> value, float[] values, int index) => value.StoreUnsafe(ref values[index]);

    [MethodImpl(Inline)]
    public static Vector<float> Negate(Vector<float> a) => -a;

    [MethodImpl(Inline)]
    public static Vector<float> Abs(Vector<float> a) => Vector.Abs(a);

    [MethodImpl(Inline)]
    public static Vector<float> Exp(Vector<float> a) => Vector.Exp(a);

    [MethodImpl(Inline)]
    public static Vector<float> Floor(Vector<float> a) => Vector.Floor(a);

    [MethodImpl(Inline)]
    public static Vector<float> Add(Vector<float> a, Vector<float> b) => a + b;

    [MethodImpl(Inline)]
    public static Vector<float> Subtract(Vector<float> a, Vector<float> b) => a - b;

    [MethodImpl(Inline)]
    public static Vector<float> Multiply(Vector<float> a, Vector<float> b) => a * b;

    [MethodImpl(Inline)]
    public static Vector<float> Divide(Vector<float> a, Vector<float> b) => a / b;

    [MethodImpl(Inline)]
    public static Vector<float> Min(Vector<float> a, Vector<float> b) => Vector.MinNative(a, b);

    [MethodImpl(Inline)]
    public static Vector<float> Max(Vector<float> a, Vector<float> b) => Vector.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static Vector<float> Greater(Vector<float> a, Vector<float> b) => Vector.GreaterThan<float>(a, b) & Vector<float>.One;

    [MethodImpl(Inline)]
    public static Vector<float> AtLeast(Vector<float> a, Vector<float> b) => Vector.GreaterThanOrEqual<float>(a, b) & Vector<float>.One;

    [MethodImpl(Inline)]
    public static Vector<float> Equal(Vector<float> a, Vector<float> b) => Vector.Equals<float>(a, b) & Vector<float>.One;

    [MethodImpl(Inline)]
    public static Vector<float> Select(Vector<float> condition, Vector<float> then, Vector<float> otherwise) =>
        Vector.ConditionalSelect(Vector.Equals(condition, Vector<float>.Zero), otherwise, then);
}
