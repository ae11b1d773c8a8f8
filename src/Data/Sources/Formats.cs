namespace SnnCompiler.Data;

/// <summary>Finds out which reader a file or folder needs.</summary>
internal static class Formats
{
    private const string Known =
        "IDX, npy, npz, CSV, TSV, CIFAR's binary files, SHD's HDF5, labelled AEDAT recordings, or class folders of images or recordings";

    /// <summary>The formats whose files hold many samples, from the most particular names to the most common.</summary>
    private static readonly (Func<string, bool> Holds, Func<string, string[], DataOptions, Source> Read)[] Collections =
    [
        (EmgSource.Holds, EmgSource.Read), (GestureSource.Holds, GestureSource.Read), (CifarSource.Holds, CifarSource.Read),
        (ShdSource.Holds, ShdSource.Read), (ArraySource.Holds, ArraySource.Read),
    ];

    /// <summary>The formats whose files hold one sample each.</summary>
    private static readonly (Func<string, bool> Holds, Func<string, SampleFile[], DataOptions, Source> Read)[] Singles =
    [
        (CutGestureSource.Holds, CutGestureSource.Read), (RecordingSource.Holds, RecordingSource.Read),
        (ImageSource.Holds, ImageSource.Read),
    ];

    public static Source Read(string path, DataOptions options) => !Directory.Exists(path)
        ? ReadFile(path, options)
        : Detect(path, options, 0)?.Invoke()
            ?? throw new DataException(
                DataFault.UnknownFormat, path, $"the folder holds no data set. Unpack any archive, and pass {Known}.");

    private static Func<Source>? Detect(string folder, DataOptions options, int depth)
    {
        string[] folders = Folders.Subfolders(folder);
        string[] splits = [.. folders.Where(inner => Naming.SplitOf(folder, inner) != Split.Whole)];
        string[] files = [.. splits.Prepend(folder).SelectMany(Folders.Files)];
        foreach (var (holds, read) in Collections)
        {
            if (files.Where(holds).ToArray() is [_, ..] found)
                return () => read(folder, found, options);
        }

        // One folder of samples is not a class, but a stray: a data set's folder often holds one of pictures.
        SampleFile[] samples = ClassFolders.List(folder, file => Singles.Any(format => format.Holds(file)) && !CifarSource.Holds(file));
        var (common, readSamples) = Singles.MaxBy(format => samples.Count(file => format.Holds(file.Path)));
        samples = [.. samples.Where(file => common(file.Path))];
        bool hasClasses = samples.DistinctBy(file => file.Label).Skip(1).Any();
        if (!hasClasses && files.Where(TableSource.Holds).ToArray() is [_, ..] tables)
            return () => TableSource.Read(folder, tables, options);

        // An archive often unpacks into a folder of its own.
        string[] wrappers = !hasClasses && depth < DataLimits.FolderDepth && folders.Length <= 2 ? [.. folders.Except(splits)] : [];
        if (wrappers.Select(inner => Detect(inner, options, depth + 1)).OfType<Func<Source>>().ToArray() is [var only])
            return only;
        return samples.Length > 0 ? () => readSamples(folder, samples, options) : null;
    }

    private static Source ReadFile(string file, DataOptions options)
    {
        byte[] head = Folders.Head(file, 512);
        if (Collections.FirstOrDefault(format => format.Holds(file)).Read is { } named)
            return named(file, [file], options);
        Impostors.Check(file);
        if (head.StartsWith(Npy.Magic) || Idx.Starts(head) || head is [(byte)'P', (byte)'K', 3 or 5, ..])
            return ArraySource.Read(file, [file], options);
        if (head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
            return ShdSource.Read(file, [file], options);
        if (CifarSource.Fits(file))
            return CifarSource.Read(file, [file], options);
        if (Singles.Any(format => format.Holds(file)))
        {
            const string Remedy = "Pass a folder with one folder for each class, or put a DVS-Gesture table of labels beside it";
            throw new DataException(DataFault.Incomplete, file, $"one image or recording has no label. {Remedy}.");
        }

        return TextFile.IsText(head)
            ? TableSource.Read(file, [file], options)
            : throw new DataException(DataFault.UnknownFormat, file, $"the file has no known format. Pass {Known}.");
    }
}
