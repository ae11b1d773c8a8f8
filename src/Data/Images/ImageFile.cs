using StbImageSharp;

namespace SnnCompiler.Data;

/// <summary>Decodes PNG, JPEG and BMP files into planes of bytes. Transparency is dropped.</summary>
internal static class ImageFile
{
    private const int MostPixels = 1 << 27;

    /// <summary>The shape of an image as channels, height and width, from its header.</summary>
    public static int[] ShapeOf(string path)
    {
        ImageInfo info = Decode(path, ImageInfo.FromStream) is { Width: > 0, Height: > 0 } found ? found : throw NoImage(path);
        DataLimits.Check(path, "the number of pixels", (double)info.Width * info.Height, MostPixels);
        return [info.ColorComponents is ColorComponents.Grey or ColorComponents.GreyAlpha ? 1 : 3, info.Height, info.Width];
    }

    /// <summary>Reads an image in the given shape. Each new pixel is the mean of the area that it covers.</summary>
    public static byte[] Read(string path, int[] shape)
    {
        // The decoder holds the packed rows, the unpacked ones and their conversion at once.
        DataLimits.CheckMemory(path, "decoding the image", 16 * DataLimits.Product(ShapeOf(path).Skip(1)));
        (int channels, int height, int width) = (shape[0], shape[1], shape[2]);
        ImageResult image = Decode(path, file => ImageResult.FromStream(file, channels == 1 ? ColorComponents.Grey : ColorComponents.RedGreenBlue));
        (int Place, float Weight)[][] rows = Coverage(image.Height, height), columns = Coverage(image.Width, width);
        byte[] planes = new byte[channels * height * width];
        for (int place = 0; place < planes.Length; place++)
        {
            float sum = 0;
            foreach ((int y, float rowWeight) in rows[place / width % height])
            {
                foreach ((int x, float weight) in columns[place % width])
                    sum += rowWeight * weight * image.Data[(((y * image.Width) + x) * channels) + (place / (width * height))];
            }

            planes[place] = (byte)Math.Min(MathF.Round(sum), byte.MaxValue);
        }

        return planes;
    }

    /// <summary>For each of <paramref name="after"/> equal stretches of an axis, the old pixels that it overlaps and their shares of it.</summary>
    private static (int Place, float Weight)[][] Coverage(long before, long after) => [.. Enumerable.Range(0, (int)after).Select(i =>
    {
        (long start, long end) = (i * before, (i + 1) * before);
        return Enumerable.Range((int)(start / after), (int)(((end - 1) / after) - (start / after) + 1))
            .Select(old => (old, (float)(Math.Min(end, (old + 1) * after) - Math.Max(start, old * after)) / before)).ToArray();
    })];

    private static T Decode<T>(string path, Func<Stream, T> decode) => DataException.Guard(path, () =>
    {
        using FileStream file = File.OpenRead(path);
        if (Folders.Head(path, 2) is not ([0x89, (byte)'P'] or [0xFF, 0xD8] or [(byte)'B', (byte)'M']))
            throw NoImage(path);
        try
        {
            return decode(file);
        }
        catch (Exception error) when (error is InvalidOperationException or IndexOutOfRangeException or ArgumentException or ArithmeticException or OutOfMemoryException)
        {
            throw DataException.Damaged(path, $"the image cannot be decoded ({error.Message.TrimEnd('.')})");
        }
    });

    private static DataException NoImage(string path) => Impostors.Refuse(path, Folders.Head(path, 64), "a whole PNG, JPEG or BMP image", "Convert it, or remove it");
}
