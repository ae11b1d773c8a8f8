using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>Pairs arrays of samples with arrays of labels by their names.</summary>
internal static class ArraySource
{
    public static bool Holds(string file) =>
        Folders.Extension(file) is ".npy" or ".npz" or ".idx" || Folders.PlainName(file).EndsWith("ubyte", StringComparison.Ordinal);

    public static Source Read(string path, string[] files, DataOptions options)
    {
        NamedArray[] arrays = [.. files.SelectMany(file => NamedArray.AllIn(file, Naming.SplitOf(path, file), options.MemoryBudget))];
        if (File.Exists(path) && !NamedArray.IsArchive(path))
            arrays = [.. arrays, .. LabelsBeside(path, arrays[0], options)];
        if (arrays.Length == 0)
            throw new DataException(DataFault.Incomplete, path, $"the archive holds no npy array. Unpack it, and pass the folder.");

        // Beside named splits, an array with neither a split nor labels is something else, such as the classes' names.
        var pairs = arrays.GroupBy(array => array.Split)
            .Where(split => split.Key != Split.Whole || split.Count() == arrays.Length || split.Any(array => array.IsLabels))
            .ToDictionary(split => split.Key, split => Pair(path, [.. split]));
        var classes = new ClassIndex(path, pairs.Values.SelectMany(pair => pair.Labels), options.Classes);
        var layout = new SampleLayout(options);
        bool? areAllPixels = null;
        return Source.OfSplits(classes.Names, pairs, Load) with { Settings = layout.Settings };

        Dataset Load((NamedArray Samples, string[] Labels) pair)
        {
            (NdArray samples, string[] labels) = (pair.Samples.Read(), pair.Labels);
            if (samples.Rows != labels.Length || samples.Shape.Length == 0)
            {
                string cause = $"the samples have shape {samples.ShapeText}, but there are {labels.Length} labels";
                throw new DataException(DataFault.Incomplete, samples.Path, $"{cause}. Put the samples on the first axis.");
            }

            // All splits must be scaled alike, so one that could be pixels waits for a look at the others.
            IEnumerable<NdArray> others = pairs.Values.Where(other => other.Samples != pair.Samples).Select(other => other.Samples.Read());
            bool arePixels = samples.Type.IsByte || (areAllPixels ??= SampleLayout.LookLikePixels(others.Prepend(samples)));
            int count = options.Kept(labels.Length);
            return layout.Arrange(samples.Take(count), classes.Of(labels.Take(count)), arePixels);
        }
    }

    /// <summary>The labels of a single file are in a neighbour that is named like it, or else in any neighbour of the same split.</summary>
    private static IEnumerable<NamedArray> LabelsBeside(string file, NamedArray samples, DataOptions options)
    {
        NamedArray[] found = [.. Folders.Files(Path.GetDirectoryName(Path.GetFullPath(file))!).Where(Holds)
            .Select(other => NamedArray.OfFile(other, Naming.SplitOf(Path.GetFileName(other)), options.MemoryBudget))
            .Where(array => array.IsLabels && !samples.IsLabels && array.Split == samples.Split)];
        return found.Any(array => array.Subject == samples.Subject) ? found.Where(array => array.Subject == samples.Subject) : found;
    }

    private static (NamedArray Samples, string[] Labels) Pair(string path, NamedArray[] arrays)
    {
        NamedArray[] labels = [.. arrays.Where(array => array.IsLabels)], samples = [.. arrays.Except(labels)];
        if (samples.Length > 1 && samples.Any(array => array.IsSamples))
            samples = [.. samples.Where(array => array.IsSamples)];
        if (samples.Length == 1 && labels.Length == 1)
            return (samples[0], LabelsOf(labels[0].Read()));
        DataFault fault = samples.Length > 1 || labels.Length > 1 ? DataFault.Ambiguous : DataFault.Incomplete;
        string names = string.Join(", ", arrays.Take(8).Select(array => DataException.Quote(array.Name)));
        throw new DataException(fault, path,
            $"a split needs one array of samples and one of labels, but has {names}. Name them like x_train, y_train, x_test and y_test.");
    }

    private static string[] LabelsOf(NdArray array)
    {
        DataLimits.Check(array.Path, "the number of labels", array.Rows, DataLimits.Samples);
        if (array.RowLength == 1)
            return array.ToStrings();
        int[] places = array.Shape is [_, > 0] ? [.. array.ToFloats().Chunk(array.RowLength).Select(HotPlace)] : [-1];
        if (places.Contains(-1))
        {
            throw new DataException(DataFault.BadValue, array.Path,
                $"labels of shape {array.ShapeText} are neither one class a sample nor one-hot rows. Save one class for each sample.");
        }

        return [.. places.Select(place => place.ToString(CultureInfo.InvariantCulture))];

        static int HotPlace(float[] row) => row.Count(value => value != 0) == 1 ? Array.IndexOf(row, 1f) : -1;
    }
}
