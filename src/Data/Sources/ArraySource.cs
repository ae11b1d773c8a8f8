using System.Globalization;
using System.IO.Compression;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Pairs arrays of samples with arrays of labels by their names, be they IDX files, npy files or the entries of npz files.</summary>
internal static class ArraySource
{
    private static readonly string[] LabelWords = ["y", "label", "labels", "target", "targets"];
    private static readonly string[] SampleWords = ["x", "image", "images", "data", "input", "inputs", "features", "samples", "spikes", "signals"];

    public static Source Read(string path, string[] files, DataOptions options)
    {
        Entry[] entries = [.. files.SelectMany(file => EntriesOf(file, Naming.SplitOf(path, file), options))];
        if (files is [var only] && only == path && !IsArchive(only))
            entries = [.. entries, .. LabelsBeside(entries[0], options)];

        var pairs = entries.GroupBy(entry => entry.Split).Where(split => split.Key != Split.Whole || split.Count() == entries.Length || split.Any(entry => entry.IsLabels))
            .ToDictionary(split => split.Key, split => Pair(path, [.. split]));
        if (pairs.Count == 0)
            throw new DataException(DataFault.Incomplete, path, $"the archive holds no npy array. Unpack it, and pass the folder.");
        var classes = new ClassIndex(path, pairs.Values.SelectMany(pair => pair.Labels), options.Classes);
        var layout = new SampleLayout(options);
        return new(classes.Names, pairs.ToDictionary(pair => pair.Key, pair => (Func<Dataset>)(() =>
        {
            (NdArray samples, string[] labels) = (pair.Value.Samples.Read(), pair.Value.Labels);
            if (samples.Rows != labels.Length || samples.Shape.Length == 0)
            {
                throw new DataException(
                    DataFault.Incomplete, samples.Path, $"the samples have shape {samples.ShapeText}, but there are {labels.Length} labels. Put the samples on the first axis, with one label each.");
            }

            int count = options.Kept(labels.Length);
            return layout.Arrange(samples.Take(count), classes.Of(labels.Take(count)), samples.Type.IsByte);
        })))
        { Settings = layout.Settings };
    }

    public static bool Holds(string file) =>
        Folders.Extension(file) is ".npy" or ".npz" or ".idx" || Folders.PlainName(file).EndsWith("ubyte", StringComparison.Ordinal);

    private static bool IsArchive(string file) => Folders.Extension(file) == ".npz" || Folders.Head(file, 2) is [(byte)'P', (byte)'K'];

    /// <summary>The labels of a single file are in a neighbour that is named like it, or else in any neighbour of the same split.</summary>
    private static IEnumerable<Entry> LabelsBeside(Entry samples, DataOptions options)
    {
        Entry[] found = [.. Folders.Files(Path.GetDirectoryName(Path.GetFullPath(samples.Place))!).Where(Holds).Select(file => FileEntry(file, Naming.SplitOf(Path.GetFileName(file)), options))
            .Where(entry => entry.IsLabels && !samples.IsLabels && entry.Split == samples.Split)];
        return found.Any(entry => entry.Subject == samples.Subject) ? found.Where(entry => entry.Subject == samples.Subject) : found;
    }

    private static (Entry Samples, string[] Labels) Pair(string path, Entry[] entries)
    {
        Entry[] labels = [.. entries.Where(entry => entry.IsLabels)], samples = [.. entries.Except(labels)];
        if (samples.Length > 1 && samples.Any(entry => entry.IsSamples))
            samples = [.. samples.Where(entry => entry.IsSamples)];
        if (samples.Length == 1 && labels.Length == 1)
            return (samples[0], LabelsOf(labels[0].Read()));
        throw new DataException(
            samples.Length > 1 || labels.Length > 1 ? DataFault.Ambiguous : DataFault.Incomplete,
            path,
            $"a split needs one array of samples and one of labels, but has {string.Join(", ", entries.Take(8).Select(entry => DataException.Quote(entry.Name)))}. Name them like x_train, y_train, x_test and y_test.");
    }

    private static string[] LabelsOf(NdArray array)
    {
        DataLimits.Check(array.Path, "the number of labels", array.Rows, DataLimits.Samples);
        if (array.RowLength == 1)
            return array.ToStrings();
        if (array.Shape is [_, > 0] && array.ToFloats().Chunk(array.RowLength).Select(HotPlace).ToArray() is var places && !places.Contains(-1))
            return [.. places.Select(place => place.ToString(CultureInfo.InvariantCulture))];
        throw new DataException(DataFault.BadValue, array.Path, $"labels of shape {array.ShapeText} are neither one class a sample nor one-hot rows. Save one class for each sample.");

        static int HotPlace(float[] row) => row.Count(value => value != 0) == 1 ? Array.IndexOf(row, 1f) : -1;
    }

    private static Entry FileEntry(string file, Split split, DataOptions options) => new(file, Path.GetFileName(file), split, () => DataException.Guard(file, () =>
    {
        bool isNpy = Folders.Head(file, 4) is var head && !Idx.Starts(head) && (head is [0x93, ..] || Folders.Extension(file) == ".npy");
        using Stream stream = Folders.Open(file);
        return isNpy ? Npy.Read(file, stream, options.MemoryBudget) : Idx.Read(file, stream, options.MemoryBudget);
    }));

    private static Entry[] EntriesOf(string file, Split split, DataOptions options) => DataException.Guard<Entry[]>(file, () =>
    {
        Impostors.Check(file);
        if (!IsArchive(file))
            return [FileEntry(file, split, options)];
        using ZipArchive archive = ZipFile.OpenRead(file);
        return [.. archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.OrdinalIgnoreCase) && !Folders.IsStray(entry.Name)).Select(entry =>
        {
            // numpy.savez numbers the arrays that it is given no names for.
            string name = entry.Name switch { "arr_0.npy" => "x", "arr_1.npy" => "y", _ => entry.Name[..^4] }, place = $"{file}:{entry.FullName}";
            return new Entry(place, name, Naming.SplitOf(name) is var own and not Split.Whole ? own : split, () => DataException.Guard(place, () =>
            {
                using ZipArchive again = ZipFile.OpenRead(file);
                using Stream stream = again.GetEntry(entry.FullName)!.Open();
                return Npy.Read(place, stream, options.MemoryBudget);
            }));
        })];
    });

    private sealed record Entry(string Place, string Name, Split Split, Func<NdArray> Read)
    {
        public bool IsLabels => Naming.Words(Name).Intersect(LabelWords).Any() && !Naming.Words(Name).Contains("names");

        public bool IsSamples => Naming.Words(Name).Intersect(SampleWords).Any();

        /// <summary>The name without the words that give the role.</summary>
        public string Subject => string.Join(' ', Naming.Words(Name).Except([.. LabelWords, .. SampleWords]));
    }
}
