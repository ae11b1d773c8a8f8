using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>The binary files of CIFAR. A record is a label (in CIFAR-100, a coarse one and a fine one) and three planes of 32 by 32 bytes.</summary>
internal static class CifarSource
{
    private const int ImageBytes = 3 * 32 * 32;

    public static bool Holds(string file) =>
        Folders.PlainName(file) is var name && (name is "train.bin" or "test.bin" or "test_batch.bin" || (name.StartsWith("data_batch", StringComparison.Ordinal) && Folders.Extension(file) == ".bin"));

    public static Source Read(string path, string[] files, DataOptions options)
    {
        long length = new FileInfo(files[0]).Length;
        bool isFine = length % (ImageBytes + 2) == 0 && (length % (ImageBytes + 1) != 0 || Folders.PlainName(files[0]) is "train.bin" or "test.bin");
        int count = isFine ? 100 : 10;
        string[] names = Folders.Beside(files[0], isFine ? "fine_label_names.txt" : "batches.meta.txt") is { } list ? [.. TextFile.Lines(list, options).Take(count + 1)] : [];
        if (names.Length != count)
            names = [.. Enumerable.Range(0, count).Select(k => k.ToString(CultureInfo.InvariantCulture))];
        return new(names, files.GroupBy(file => Naming.SplitOf(path, file) is Split.Whole && Holds(file) ? Split.Train : Naming.SplitOf(path, file))
            .ToDictionary(split => split.Key, split => (Func<Dataset>)(() => Load(path, split, isFine ? 2 : 1, names, options))));
    }

    private static ArrayDataset Load(string path, IEnumerable<string> files, int labelBytes, string[] names, DataOptions options)
    {
        var writer = new StoreWriter(options.MemoryBudget);
        List<int> labels = [];
        byte[] record = new byte[labelBytes + ImageBytes];
        foreach (string file in files)
        {
            using FileStream stream = File.OpenRead(file);
            if (stream.Length == 0 || stream.Length % record.Length != 0)
                throw Impostors.Or(DataException.Damaged(file, $"{stream.Length:N0} bytes are not whole CIFAR records of {record.Length:N0}"));
            for (long left = stream.Length / record.Length; left > 0 && labels.Count != options.Limit; left--)
            {
                stream.ReadExactly(record);
                labels.Add(record[labelBytes - 1]);
                if (labels[^1] >= names.Length)
                    throw DataException.Damaged(file, $"a record has the label {labels[^1]}, but there are {names.Length} classes");
                writer.Write(record.AsSpan(labelBytes));
            }
        }

        return ArrayDataset.OfImages(new NdArray(path, ElementType.Byte, [labels.Count, 3, 32, 32], writer.Finish()), new Labels([.. labels], names));
    }
}
