using System.Buffers.Binary;

namespace SnnCompiler.Data;

/// <summary>The IDX files of MNIST: two zero bytes, a type, the number of axes, their lengths and the elements, all big-endian.</summary>
internal static class Idx
{
    public static bool Starts(ReadOnlySpan<byte> head) =>
        head is [0, 0, var type, > 0 and <= DataLimits.Rank, ..] && TypeOf(type) is not null;

    public static NdArray Read(string path, Stream stream, long budget)
    {
        Span<byte> word = stackalloc byte[4];
        word = word[..stream.ReadAtLeast(word, word.Length, throwOnEndOfStream: false)];
        if (!Starts(word))
            throw Impostors.Refuse(path, "an IDX array", "Download the file again");
        ElementType type = TypeOf(word[2])!.Value;
        long[] shape = new long[word[3]];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            stream.ReadExactly(word);
            shape[axis] = BinaryPrimitives.ReadUInt32BigEndian(word);
        }

        return NdArray.Read(path, stream, type, shape, budget);
    }

    private static ElementType? TypeOf(byte code) => code switch
    {
        0x08 => ElementType.Byte,
        0x09 => new(ElementKind.Signed, 1),
        0x0B => new(ElementKind.Signed, 2, IsBigEndian: true),
        0x0C => new(ElementKind.Signed, 4, IsBigEndian: true),
        0x0D => new(ElementKind.Real, 4, IsBigEndian: true),
        0x0E => new(ElementKind.Real, 8, IsBigEndian: true),
        _ => null,
    };
}
