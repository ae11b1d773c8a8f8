using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SnnCompiler.Data;

/// <summary>NumPy's array files, versions 1 to 3: a magic string, a Python dictionary that describes the array, and its bytes.</summary>
internal static partial class Npy
{
    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NdArray Read(string path, DataOptions? options = null) => DataException.Guard(path, () =>
    {
        if (!File.Exists(path))
            throw new DataException(DataFault.NotFound, path, $"there is no such file. Check the path.");
        using Stream stream = Folders.Open(path);
        return Read(path, stream, (options ?? new DataOptions()).MemoryBudget);
    });

    public static NdArray Read(string path, Stream stream, long budget)
    {
        string header = ReadHeader(path, stream);
        Match order = OrderEntry().Match(header), axes = ShapeEntry().Match(header);
        if (!order.Success || !axes.Success)
            throw DataException.Damaged(path, $"the header {DataException.Quote(header)} gives no shape or memory order");
        long[] shape = [.. axes.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture))];
        NdArray array = NdArray.Read(path, stream, ParseType(path, header), shape, budget);
        if (array.Type.HoldsLongDoubles)
            array = array with { Type = array.Type with { IsQuadruple = !LongDouble.AreExtended(array) } };
        return order.Groups[1].Value == "True" ? Transposition.FromColumnMajor(array, budget) : array;
    }

    private static string ReadHeader(string path, Stream stream)
    {
        Span<byte> start = stackalloc byte[8], length = [0, 0, 0, 0];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (start.Length < 8 || !start.StartsWith(Magic))
            throw Impostors.Refuse(path, "an npy array", "Save the array with numpy.save");
        if (start[6] is < 1 or > 3)
        {
            throw new DataException(
                DataFault.UnknownFormat, path, $"the npy format has version {start[6]}, and only 1 to 3 are known. Save the array again.");
        }

        stream.ReadExactly(length[..(start[6] == 1 ? 2 : 4)]);
        uint count = BinaryPrimitives.ReadUInt32LittleEndian(length);
        DataLimits.Check(path, "the header's size in bytes", count, DataLimits.HeaderBytes);
        byte[] header = new byte[count];
        stream.ReadExactly(header);
        return Encoding.UTF8.GetString(header);
    }

    private static ElementType ParseType(string path, string header)
    {
        if (TypeEntry().Match(header) is { Success: true } entry)
        {
            var kind = (ElementKind)entry.Groups[2].Value[0];
            int count = int.Parse(entry.Groups[3].ValueSpan, CultureInfo.InvariantCulture);
            if (IsKnown(kind, count))
                return new ElementType(kind, kind == ElementKind.Utf32 ? 4 * count : count, entry.Groups[1].Value == ">");
        }

        string quoted = DataException.Quote(header);
        throw new DataException(DataFault.UnknownFormat, path,
            $"the array holds objects, records or dates ({quoted}). Convert it with astype to numbers or str, and save it again.");
    }

    /// <summary><paramref name="count"/> is in characters for text, and else in bytes.</summary>
    private static bool IsKnown(ElementKind kind, int count) => kind switch
    {
        ElementKind.Boolean => count == 1,
        ElementKind.Signed or ElementKind.Unsigned => count is 1 or 2 or 4 or 8,
        ElementKind.Real => count is 2 or 4 or 8 or 16,
        ElementKind.Complex => count is 8 or 16 or 32,
        ElementKind.Utf32 or ElementKind.Utf8 => count > 0,
        _ => false,
    };

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])([0-9]{1,4})['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    // Python 2 wrote an L after long integers.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeEntry();
}
