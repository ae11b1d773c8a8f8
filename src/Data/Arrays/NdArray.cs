using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SnnCompiler.Data;

/// <summary>A row-major array in the element type that its file had, in memory or on disk. A row is one index of the first axis.</summary>
internal sealed record NdArray(string Path, ElementType Type, int[] Shape, ByteStore Bytes)
{
    public int Rows => Shape.Length == 0 ? 1 : Shape[0];

    public int RowLength => (int)DataLimits.Product(Shape.Skip(1));

    public long Length => (long)Rows * RowLength;

    /// <summary>The shape as NumPy's users know it.</summary>
    public string ShapeText => $"[{string.Join(", ", Shape)}]";

    /// <summary>Reads the elements that follow a file's header, after checking what the header claims.</summary>
    public static NdArray Read(string path, Stream stream, ElementType type, long[] shape, long budget)
    {
        DataLimits.Check(path, "the number of axes", shape.Length, DataLimits.Rank);
        double size = shape.Aggregate((double)type.Size, (product, length) => product * length);
        if (stream is FileStream && size > stream.Length - stream.Position)
            throw Cut(stream.Length - stream.Position);
        DataLimits.Check(path, "the array's size in bytes", size, DataLimits.ArrayBytes);
        DataLimits.Check(path, "the length of an axis", shape.DefaultIfEmpty().Max(), int.MaxValue);
        double rowSize = shape.Skip(1).Aggregate((double)type.Size, (product, length) => product * Math.Max(length, 1));
        DataLimits.Check(path, "the size of one row in bytes", rowSize, DataLimits.RowBytes);

        ByteStore bytes = ByteStore.From(stream, (long)size, budget);
        if (bytes.Length < size)
            throw Cut(bytes.Length);

        // Reading past the end makes gzip compare its checksum.
        stream.ReadByte();
        return new NdArray(path, type, [.. shape.Select(length => (int)length)], bytes);

        DataException Cut(long present) =>
            DataException.Damaged(path, $"the header promises {size:N0} bytes of data, but {present:N0} follow");
    }

    /// <summary>The first <paramref name="rows"/> rows.</summary>
    public NdArray Take(int rows) => this with { Shape = [Math.Min(rows, Rows), .. Shape.Skip(1)] };

    /// <summary>Converts the elements from <paramref name="first"/> on.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(long first, Span<float> values, float divisor = 1)
    {
        Span<byte> scratch = stackalloc byte[ByteStore.ScratchBytes];
        ElementType type = Type;
        for (int done = 0, count; done < values.Length; done += count)
        {
            count = Math.Min(values.Length - done, scratch.Length / type.Size);
            type.Convert(Bytes.Read((first + done) * type.Size, scratch[..(count * type.Size)]), values.Slice(done, count), divisor);
        }
    }

    public float[] ToFloats()
    {
        DemandNumbers();
        DataLimits.CheckMemory(Path, "the array", 4.0 * Length);
        float[] values = new float[Length];
        Read(0, values);
        return values;
    }

    public int[] ToIntegers()
    {
        DemandNumbers();
        return Select(element => Type.Number(element) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw new DataException(
                DataFault.BadValue, Path, $"the array holds {value} where a whole number is needed. Save it as integers."));
    }

    /// <summary>Each element as text. Equal elements share one string.</summary>
    public string[] ToStrings()
    {
        Encoding encoding = Type.Kind == ElementKind.Utf32 ? new UTF32Encoding(Type.IsBigEndian, byteOrderMark: false) : Encoding.UTF8;
        var seen = new StringPool();
        return Select(element => seen.Get(
            Type.IsText ? encoding.GetString(element).TrimEnd('\0') : Type.Number(element).ToString(CultureInfo.InvariantCulture)));
    }

    /// <summary>The place of the first element that <paramref name="matches"/>, or -1.</summary>
    public long IndexOf(Func<float, bool> matches)
    {
        DemandNumbers();
        Span<float> values = new float[4096];
        for (long first = 0, length = Length; first < length; first += values.Length)
        {
            values = values[..(int)Math.Min(values.Length, length - first)];
            Read(first, values);
            for (int i = 0; i < values.Length; i++)
            {
                if (matches(values[i]))
                    return first + i;
            }
        }

        return -1;
    }

    public void DemandFinite()
    {
        DemandNumbers();
        if (Type.Kind is ElementKind.Real or ElementKind.Complex && IndexOf(value => !float.IsFinite(value)) is >= 0 and long place)
        {
            throw new DataException(DataFault.BadValue, Path,
                $"row {place / RowLength} (from 0) holds a value that is not a finite real number. Remove the row, or fill the value in.");
        }
    }

    private void DemandNumbers()
    {
        if (Type.IsText)
        {
            throw new DataException(
                DataFault.BadValue, Path, $"the array holds text where numbers are needed. Save it with a numeric type.");
        }
    }

    private T[] Select<T>(Func<ReadOnlySpan<byte>, T> convert)
    {
        DataLimits.CheckMemory(Path, "the array", 16.0 * Length);
        var result = new T[Length];
        byte[] scratch = new byte[Type.Size];
        for (int i = 0; i < result.Length; i++)
            result[i] = convert(Bytes.Read((long)i * Type.Size, scratch));
        return result;
    }
}
