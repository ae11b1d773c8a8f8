using System.Buffers.Binary;
using StbImageSharp;

namespace SnnCompiler.Data;

/// <summary>A PNG, JPEG or BMP file, which decodes into planes of bytes. Transparency is dropped.</summary>
internal sealed class ImageFile
{
    private const int MostPixels = 1 << 27;

    /// <summary>Deflate packs at most 1032 bytes into one, and a byte holds at most 8 pixels. JPEG and BMP pack less.</summary>
    private const int MostPixelsPerByte = 8 * 1032;

    private readonly string path;
    private readonly byte[] bytes;

    public ImageFile(string path)
    {
        this.path = path;
        bytes = DataException.Guard(path, () =>
        {
            DataLimits.CheckMemory(path, "the file", new FileInfo(path).Length);
            return File.ReadAllBytes(path);
        });
        if (IsCutJpeg(bytes) || IsCutPng(bytes))
            throw DataException.Damaged(path, $"the image is cut short");
        if (bytes is not ([0x89, (byte)'P', ..] or [0xFF, 0xD8, ..] or [(byte)'B', (byte)'M', ..])
            || Decode(ImageInfo.FromStream) is not { Width: > 0, Height: > 0 } info)
        {
            throw Impostors.Refuse(path, "a whole PNG, JPEG or BMP image", "Convert it, or remove it");
        }

        DataLimits.Check(path, "the number of pixels", (double)info.Width * info.Height, MostPixels);
        (Width, Height) = (info.Width, info.Height);
        if (Width * Height / MostPixelsPerByte > bytes.Length)
            throw DataException.Damaged(path, $"the header claims {Width}x{Height} pixels, which {bytes.Length} bytes cannot hold");
        Channels = info.ColorComponents is ColorComponents.Grey or ColorComponents.GreyAlpha ? 1 : 3;
    }

    public int Channels { get; }

    public int Height { get; }

    public int Width { get; }

    /// <summary>Decodes the image into the given shape. Each new pixel is the mean of the area that it covers.</summary>
    public byte[] Read(int channels, int height, int width)
    {
        // The decoder holds the packed rows, the unpacked ones and their conversion at once.
        DataLimits.CheckMemory(path, "decoding the image", 16.0 * Width * Height);
        ColorComponents colours = channels == 1 ? ColorComponents.Grey : ColorComponents.RedGreenBlue;
        ImageResult image = Decode(file => ImageResult.FromStream(file, colours));
        (int Place, float Weight)[][] rows = Coverage(image.Height, height), columns = Coverage(image.Width, width);
        byte[] planes = new byte[channels * height * width];
        for (int place = 0; place < planes.Length; place++)
        {
            (float sum, int channel) = (0, place / (width * height));
            foreach ((int y, float rowWeight) in rows[place / width % height])
            {
                foreach ((int x, float weight) in columns[place % width])
                    sum += rowWeight * weight * image.Data[(((y * image.Width) + x) * channels) + channel];
            }

            planes[place] = (byte)Math.Min(MathF.Round(sum), byte.MaxValue);
        }

        return planes;
    }

    /// <summary>For each of <paramref name="after"/> equal stretches of an axis, the old pixels in it and their shares of it.</summary>
    private static (int Place, float Weight)[][] Coverage(long before, long after) => [.. Enumerable.Range(0, (int)after).Select(i =>
    {
        (long start, long end) = (i * before, (i + 1) * before);
        return Enumerable.Range((int)(start / after), (int)(((end - 1) / after) - (start / after) + 1))
            .Select(old => (old, (float)(Math.Min(end, (old + 1) * after) - Math.Max(start, old * after)) / before)).ToArray();
    })];

    /// <summary>The decoder makes up what a JPEG file lacks. A whole one has an end marker after its first scan.</summary>
    private static bool IsCutJpeg(ReadOnlySpan<byte> file)
    {
        if (file is not [0xFF, 0xD8, .. var rest])
            return false;
        while (rest is [0xFF, not (0xDA or 0xFF), var high, var low, ..])
            rest = rest[Math.Min(2 + (high << 8) + low, rest.Length)..];
        return rest.IndexOf<byte>([0xFF, 0xD9]) < 0;
    }

    /// <summary>The decoder allocates the length that a chunk claims. That length, its type and a checksum take 12 bytes more.</summary>
    private static bool IsCutPng(ReadOnlySpan<byte> file)
    {
        if (file is not [0x89, (byte)'P', _, _, _, _, _, _, .. var rest])
            return false;
        while (rest.Length >= 12 && BinaryPrimitives.ReadUInt32BigEndian(rest) is var length && length <= rest.Length - 12)
        {
            if (rest[4..].StartsWith("IEND"u8))
                return false;
            rest = rest[(12 + (int)length)..];
        }

        return true;
    }

    private T Decode<T>(Func<Stream, T> decode)
    {
        try
        {
            using var stream = new BoundedStream(bytes);
            return decode(stream);
        }
        catch (SystemException)
        {
            throw DataException.Damaged(path, $"the image cannot be decoded");
        }
    }

    /// <summary>The decoder stops when its position equals the length, and would run for ever if it skipped beyond.</summary>
    private sealed class BoundedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
    {
        public override long Seek(long offset, SeekOrigin loc) => Position = Math.Min(base.Seek(offset, loc), Length);
    }
}
