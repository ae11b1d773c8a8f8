using System.Globalization;
using System.Text;

namespace SnnCompiler.Backends.AnpI;

/// <summary>
/// A layer's weights as text: a line for each slot, and on it each neuron's weight in two's complement, as hexadecimal digits.
/// </summary>
internal static class WeightImage
{
    public static byte[] Write(MappedLayer layer, int bits)
    {
        var text = new StringBuilder();
        string format = $"x{Digits(bits)}";
        for (int i = 0; i < layer.Weights.Length; i++)
        {
            int twosComplement = layer.Weights[i] & ((1 << bits) - 1);
            text.Append(twosComplement.ToString(format, CultureInfo.InvariantCulture)).Append((i + 1) % layer.Neurons == 0 ? '\n' : ' ');
        }

        return Encoding.ASCII.GetBytes(text.ToString());
    }

    /// <summary>Whether a file of this length can hold so many weights, allowing for other white space.</summary>
    public static bool IsPlausible(long length, long weights, int bits) =>
        length >= (weights * (Digits(bits) + 1)) - 1 && length <= Math.Min((weights * 2 * (Digits(bits) + 2)) + 64, Array.MaxLength);

    /// <summary>Null unless the image holds exactly <paramref name="count"/> weights of this width.</summary>
    public static short[]? Read(ReadOnlySpan<byte> image, int count, int bits)
    {
        short[] weights = new short[count];
        int read = 0;
        foreach (Range word in image.SplitAny(" \t\r\n"u8))
        {
            if (image[word].IsEmpty)
                continue;
            bool isNumber = int.TryParse(image[word], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int value);
            if (read == count || image[word].Length != Digits(bits) || !isNumber || value >> bits != 0)
                return null;
            weights[read++] = (short)(value << (32 - bits) >> (32 - bits));
        }

        return read == count ? weights : null;
    }

    private static int Digits(int bits) => (bits + 3) / 4;
}
