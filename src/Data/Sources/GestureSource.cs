using System.Globalization;
using SnnCompiler.Runtime;

namespace SnnCompiler.Data;

/// <summary>
/// DVS-Gesture as IBM gives it out: long AEDAT recordings, each with a table of its trials' classes (from 1), starts and ends,
/// and lists of the recordings of each split.
/// </summary>
internal static class GestureSource
{
    public static bool Holds(string file) => Folders.Extension(file) == ".aedat" && TableOf(file) is not null;

    public static Binning BinningFor(Sensor sensor, DataOptions options) => new(sensor, 20, TimeSpan.FromSeconds(6), options);

    public static Source Read(string path, string[] files, DataOptions options)
    {
        Binning binning = BinningFor(AedatFile.Open(files[0], options.Sensor).Sensor, options);
        HashSet<string>? train = Listed(files[0], "trials_to_train.txt", options), test = Listed(files[0], "trials_to_test.txt", options);
        IEnumerable<Trial> trials = files.SelectMany(file =>
            test?.Contains(Path.GetFileName(file)) == true ? Trials(file, Split.Test, options)
            : train is null ? Trials(file, Naming.SplitOf(path, file), options)
            : train.Contains(Path.GetFileName(file)) ? Trials(file, Split.Train, options)
            : []);
        Source source = Source.Of(
            path, trials, trial => (trial.Split, trial.Label), options, (kept, labels) => Load(kept, labels, binning, options));
        return source with { Settings = binning.Settings };
    }

    private static string? TableOf(string file) => Folders.Beside(file, Path.GetFileNameWithoutExtension(file) + "_labels.csv");

    private static HashSet<string>? Listed(string file, string name, DataOptions options) =>
        Folders.Beside(file, name) is { } list ? new(TextFile.Lines(list, options), StringComparer.OrdinalIgnoreCase) : null;

    private static IEnumerable<Trial> Trials(string file, Split split, DataOptions options)
    {
        var table = new TableFile(TableOf(file)!, options);
        foreach (TableRow row in table.Rows())
        {
            if (Array.ConvertAll(row.Cells, WholeNumber) is not [> 0 and long label, long start, long end] || end < start)
            {
                throw new DataException(DataFault.BadValue, table.Path,
                    $"the row is not a class from 1, a start and a later end in microseconds. Correct it.", row.Line);
            }

            yield return new Trial(file, split, (label - 1).ToString(CultureInfo.InvariantCulture), start, end);
        }

        static long? WholeNumber(string cell) =>
            long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;
    }

    /// <summary>Reads each recording once for all of its trials, which follow one another.</summary>
    private static Dataset Load(Trial[] trials, Labels labels, Binning binning, DataOptions options)
    {
        var ready = new Queue<List<int>>();
        return binning.Collect(labels, index =>
        {
            string file = trials[index].File;
            if (ready.Count == 0)
            {
                Trial[] own = [.. trials.Skip(index).TakeWhile(trial => trial.File == file)];
                ready = new(DataException.Guard(file, () => Cut(AedatFile.Open(file, options.Sensor), own, binning)));
            }

            return ready.Dequeue();
        });
    }

    private static List<int>[] Cut(Recording recording, Trial[] trials, Binning binning)
    {
        List<int>[] cells = [.. trials.Select(_ => new List<int>())];
        int[] order = [.. Enumerable.Range(0, trials.Length).OrderBy(i => trials[i].Start)];
        long[] starts = Array.ConvertAll(order, i => trials[i].Start);
        long longest = trials.Max(trial => trial.End - trial.Start);
        foreach (AddressEvent item in recording.Events)
        {
            // Trials may overlap, so look back from the last that has started.
            int next = Array.BinarySearch(starts, item.Time) is var found && found < 0 ? ~found : found;
            while (next < starts.Length && starts[next] == item.Time)
                next++;
            while (--next >= 0 && item.Time - starts[next] < longest)
            {
                if (item.Time < trials[order[next]].End && binning.Cell(recording, item, starts[next]) is >= 0 and int cell)
                    cells[order[next]].Add(cell);
            }
        }

        return cells;
    }

    private sealed record Trial(string File, Split Split, string Label, long Start, long End);
}
