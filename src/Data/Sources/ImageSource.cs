namespace SnnCompiler.Data;

/// <summary>Class folders of images, decoded once into bytes.</summary>
internal static class ImageSource
{
    /// <summary>The data is grey if this many first images are.</summary>
    private const int Surveyed = 200;

    public static bool Holds(string file) => Folders.Extension(file) is ".png" or ".jpg" or ".jpeg" or ".jfif" or ".bmp";

    public static Source Read(string path, SampleFile[] files, DataOptions options)
    {
        var first = new ImageFile(files[0].Path);
        int[]? wanted = options.Shape is [1 or 3, _, _] ? [.. options.Shape] : null;
        int[] shape = wanted ?? [ChannelsOf(files, first, options), first.Height, first.Width];
        DataLimits.Check(path, "the size of a sample", DataLimits.Product(shape), DataLimits.SampleElements);
        return Source.Of(path, files, file => (file.Split, file.Label), options, (kept, labels) =>
        {
            var writer = new StoreWriter(options.MemoryBudget);
            int resized = 0;
            foreach (SampleFile file in kept)
            {
                var image = new ImageFile(file.Path);
                resized += (image.Height, image.Width) == (shape[1], shape[2]) ? 0 : 1;
                if (resized > 0 && wanted is null)
                {
                    string cause = $"the image is {image.Width}x{image.Height}, but the first is {first.Width}x{first.Height}";
                    throw new DataException(DataFault.Ambiguous, file.Path, $"{cause}. An input such as 3x32x32 resizes them all.");
                }

                writer.Write(image.Read(shape[0], shape[1], shape[2]));
            }

            if (resized > 0)
                options.Note?.Invoke($"{resized} images are resized to the network's {shape[1]}x{shape[2]}.");
            return ArrayDataset.OfImages(path, shape, writer.Finish(), labels);
        });
    }

    private static int ChannelsOf(SampleFile[] files, ImageFile first, DataOptions options) =>
        options.Shape is [int inputs] && inputs / ((double)first.Height * first.Width) is var channels and (1 or 3)
            ? (int)channels
            : files.Take(Surveyed).Max(file => new ImageFile(file.Path).Channels);
}
