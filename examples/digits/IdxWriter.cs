using System.Buffers.Binary;
using System.IO.Compression;

namespace SnnCompiler.Examples.Digits;

/// <summary>Writes digits in the files that MNIST comes in.</summary>
internal static class IdxWriter
{
    private const byte UnsignedBytes = 8;

    public static void Write(string prefix, Digit[] digits)
    {
        Write($"{prefix}-images-idx3-ubyte.gz", [digits.Length, Handwriting.Side, Handwriting.Side],
            [.. digits.SelectMany(digit => digit.Pixels)]);
        Write($"{prefix}-labels-idx1-ubyte.gz", [digits.Length], [.. digits.Select(digit => digit.Label)]);
    }

    private static void Write(string path, int[] shape, byte[] values)
    {
        using var file = new GZipStream(File.Create(path), CompressionLevel.SmallestSize);
        file.Write([0, 0, UnsignedBytes, (byte)shape.Length]);
        byte[] word = new byte[sizeof(int)];
        foreach (int length in shape)
        {
            BinaryPrimitives.WriteInt32BigEndian(word, length);
            file.Write(word);
        }

        file.Write(values);
    }
}
