using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// The binary files of CIFAR. A record is a label (in CIFAR-100, a coarse one and a fine one) and three planes of 32 by 32 bytes.
/// </summary>
internal static class CifarSource
{
    private const int ImageBytes = 3 * 32 * 32;

    public static bool Holds(string file) =>
        Folders.Extension(file) == ".bin"
        && Naming.Words(Path.GetFileNameWithoutExtension(file)) is ["train" or "test"] or ["test", "batch"] or ["data", "batch", _];

    /// <summary>Whether a file of any name has the length of whole records.</summary>
    public static bool Fits(string file) => Folders.Extension(file) == ".bin" && (HasRecords(file, 1) || HasRecords(file, 2));

    public static Source Read(string path, string[] files, DataOptions options)
    {
        bool isFine = HasRecords(files[0], 2) && (!HasRecords(files[0], 1) || Folders.PlainName(files[0]) is "train.bin" or "test.bin");
        (int labelBytes, int count, string list) = isFine ? (2, 100, "fine_label_names.txt") : (1, 10, "batches.meta.txt");
        string[] names = Folders.Beside(files[0], list) is { } found ? TextFile.Lines(found, options) : [];
        if (names.Length != count)
            names = Dataset.NumberedClasses(count);

        // The data_batch files do not say that they are for training.
        Split SplitOf(string file) => Naming.SplitOf(path, file) is var split && split == Split.Whole && Holds(file) ? Split.Train : split;
        var splits = files.GroupBy(SplitOf).ToDictionary(split => split.Key);
        return Source.OfSplits(names, splits, split => Load(path, split, labelBytes, names, options));
    }

    private static bool HasRecords(string file, int labelBytes) => new FileInfo(file).Length % (labelBytes + ImageBytes) == 0;

    private static ArrayDataset Load(string path, IEnumerable<string> files, int labelBytes, string[] names, DataOptions options)
    {
        var writer = new StoreWriter(options.MemoryBudget);
        List<int> labels = [];
        byte[] record = new byte[labelBytes + ImageBytes];
        foreach (string file in files)
        {
            using FileStream stream = File.OpenRead(file);
            if (stream.Length == 0 || stream.Length % record.Length != 0)
            {
                throw Impostors.Or(
                    DataException.Damaged(file, $"{stream.Length:N0} bytes are not whole CIFAR records of {record.Length:N0}"));
            }

            for (long left = stream.Length / record.Length; left > 0 && labels.Count != options.Limit; left--)
            {
                stream.ReadExactly(record);
                labels.Add(record[labelBytes - 1]);
                if (labels[^1] >= names.Length)
                    throw DataException.Damaged(file, $"a record has the label {labels[^1]}, but there are {names.Length} classes");
                writer.Write(record.AsSpan(labelBytes));
            }
        }

        return ArrayDataset.OfImages(path, [3, 32, 32], writer.Finish(), new Labels([.. labels], names));
    }
}
