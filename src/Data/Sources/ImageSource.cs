namespace SnnCompiler.Data;

/// <summary>Class folders of images, decoded once into bytes.</summary>
internal static class ImageSource
{
    /// <summary>The data is grey if this many first images are.</summary>
    private const int Surveyed = 200;

    public static bool Holds(string file) => Folders.Extension(file) is ".png" or ".jpg" or ".jpeg" or ".jfif" or ".bmp";

    public static Source Read(string path, SampleFile[] files, DataOptions options)
    {
        int[] first = ImageFile.ShapeOf(files[0].Path);
        int[]? wanted = options.Shape is [1 or 3, _, _] ? [.. options.Shape] : null;
        int[] shape = wanted ?? [ChannelsOf(files, first, options), first[1], first[2]];
        DataLimits.Check(path, "the size of a sample", DataLimits.Product(shape), DataLimits.SampleElements);
        return Source.Of(path, files, file => (file.Split, file.Label), options, (kept, labels) =>
        {
            var writer = new StoreWriter(options.MemoryBudget);
            int resized = 0;
            foreach (SampleFile file in kept)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                int[] own = ImageFile.ShapeOf(file.Path);
                resized += (own[1], own[2]) == (shape[1], shape[2]) ? 0 : 1;
                if (resized > 0 && wanted is null)
                {
                    throw new DataException(
                        DataFault.Ambiguous, file.Path, $"the image is {own[2]} wide and {own[1]} high, but the first is {first[2]} and {first[1]}. Give the network an input such as 3x32x32, to which all are then resized.");
                }

                writer.Write(ImageFile.Read(file.Path, shape));
            }

            if (resized > 0)
                options.Note?.Invoke($"{resized} images are resized to the network's {shape[1]}x{shape[2]}.");
            return ArrayDataset.OfImages(new NdArray(path, ElementType.Byte, [kept.Length, .. shape], writer.Finish()), labels);
        });
    }

    private static int ChannelsOf(SampleFile[] files, int[] first, DataOptions options) =>
        options.Shape is [int inputs] && inputs / ((double)first[1] * first[2]) is var channels and (1 or 3)
            ? (int)channels
            : files.Take(Surveyed).Max(file => ImageFile.ShapeOf(file.Path)[0]);
}
