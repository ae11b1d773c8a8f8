using System.Runtime.InteropServices;
using System.Text;

namespace SnnCompiler.Tests.Support;

/// <summary>Writes arrays as <c>numpy.save</c> does.</summary>
public static class NpyWriter
{
    public static void Write<T>(string path, ReadOnlySpan<T> values, params int[] shape)
        where T : unmanaged
    {
        Assert.Equal(shape.Aggregate(1, (size, length) => size * length), values.Length);
        string type = default(T) switch
        {
            byte => "|u1",
            int => "<i4",
            float => "<f4",
            double => "<f8",
            _ => throw new NotSupportedException($"{typeof(T).Name} cannot be written."),
        };
        string axes = string.Join(", ", shape) + (shape.Length == 1 ? "," : "");
        string header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({axes}), }}";

        // Ten bytes come before the header and a line feed ends it. The data starts at a multiple of 64.
        header = header.PadRight(((header.Length + 11 + 63) / 64 * 64) - 11) + "\n";
        using FileStream file = File.Create(path);
        file.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, (byte)(header.Length >> 8), .. Encoding.ASCII.GetBytes(header)]);
        file.Write(MemoryMarshal.AsBytes(values));
    }
}
